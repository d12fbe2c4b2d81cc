"""Finds the hearsay binary."""

import os
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

_NAME = "hearsay.exe" if os.name == "nt" else "hearsay"


def find_binary() -> str:
    """Return the one that HEARSAY_BINARY names, or else the one installed with us."""
    return os.environ.get("HEARSAY_BINARY") or str(_installed())


@cache
def _installed() -> Path:
    # The PATH is no guide: a notebook's kernel seldom has its environment on it.
    site = Path(__file__).parent.parent
    # `pip install --target` moves the scripts here, and leaves its record wrong.
    candidates = [site / "bin" / _NAME]
    for package in distributions(name="hearsay-sim", path=[str(site)]):
        scripts = [file for file in package.files or [] if file.name == _NAME]
        candidates += [Path(file.locate()) for file in scripts]
    for candidate in candidates:
        if candidate.is_file():
            return candidate
    raise RuntimeError(
        f"no hearsay binary was installed with {site / 'hearsay'};"
        " install the package with pip, or name a binary in HEARSAY_BINARY"
    )
