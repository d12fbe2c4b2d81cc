import io
import os
import re
import subprocess
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.setdefault("HEARSAY_BINARY", str(ROOT / "bin" / "hearsay"))

# Most tests are of small graphs, on which many notes are due.
ignores_notes = pytest.mark.filterwarnings("ignore::hearsay.HearsayWarning")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command_line(*arguments, binary=BINARY):
    command = [binary, *arguments, "--format", "csv"]
    return pd.read_csv(io.StringIO(subprocess.check_output(command, text=True)))


def assert_same_numbers(results, expected):
    """Every column that the command line fills must be there, to the last digit."""
    expected = expected.drop(columns="graph").dropna(axis="columns", how="all")
    assert len(expected) > 0
    pd.testing.assert_frame_equal(
        pd.DataFrame(results)[expected.columns],
        expected,
        check_dtype=False,
        check_exact=True,
    )


def examples(page):
    """Return the Python blocks of a page of the manual, each with its output."""
    blocks = re.findall(
        r"```python\n(.*?)```\s*```text\n(.*?)```", page.read_text(), re.DOTALL
    )
    assert 0 < len(blocks) == page.read_text().count("```python")
    return blocks
