import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from conftest import BINARY, ROOT, assert_same_numbers, command_line, examples

from hatch_build import python_version

# Nothing of the checkout, and no Go of the machine's.
BARE = {
    name: value
    for name, value in os.environ.items()
    if name != "PYTHONPATH" and not name.startswith("HEARSAY_")
} | {"PATH": os.defpath}


def build(target, **variables):
    command = [sys.executable, "-m", "hatchling", "build", "-t", target]
    folder = Path(target).resolve()
    subprocess.run(
        [*command, "-d", folder], cwd=ROOT, env=os.environ | variables, check=True
    )
    (built,) = folder.iterdir()
    return built


def pip_install(*arguments):
    venv.create("env", symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", "env/bin/python"]
    subprocess.run([*pip, "install", "--quiet", *arguments], env=BARE, check=True)


def check_readme_example(binary, libraries=()):
    ((code, output),) = examples(ROOT / "README.md")
    script = code + "results.to_csv('results.csv', index=False)"
    environment = BARE | {"PYTHONPATH": os.pathsep.join(map(str, libraries))}
    python = ["env/bin/python", "-c", script]
    assert subprocess.check_output(python, env=environment, text=True) == output

    nx.write_graphml(nx.grid_2d_graph(10, 10), "g.graphml")
    flags = [
        "--graph=g.graphml",
        "--protocol=pe=0.7,0.9",
        "--source=(0, 0)",
        "--trials=1e6",
    ]
    for each in binary, BINARY:
        expected = command_line("sweep", *flags, binary=each)
        assert_same_numbers(pd.read_csv("results.csv"), expected)


@pytest.mark.parametrize("place", ["env", "target"])
def test_a_wheel_finds_its_own_binary(place):
    Path("bin").mkdir()
    shutil.copy(BINARY, "bin/hearsay")
    wheel = build("wheel", HEARSAY_WHEEL_FOLDER=str(Path("bin").resolve()))
    assert "-py3-none-" in wheel.name
    assert not wheel.name.endswith("any.whl")

    pip_install("--no-deps", wheel, *["--target=target"] * (place == "target"))
    # The tests' own libraries, but not the checkout's package.
    libraries = [Path(module.__file__).parents[1] for module in (pd, nx)]
    check_readme_example(f"{place}/bin/hearsay", [Path("target").resolve(), *libraries])


@pytest.mark.from_source
@pytest.mark.parametrize("source", ["git", "archive"])
def test_pip_compiles_it_without_go(source):
    url = f"git+{ROOT.as_uri()}" if source == "git" else build("sdist")
    pip_install("--no-cache-dir", url, "networkx")
    check_readme_example("env/bin/hearsay")
    assert "unknown" not in subprocess.check_output(
        ["env/bin/hearsay", "--version"], text=True
    )


@pytest.mark.parametrize(
    ("described", "version"),
    [
        ("v1.2.0", "1.2.0"),
        ("1.2.0-rc.1", "1.2.0-rc.1"),
        ("v1.2.0-3-gabc1234-dirty", "1.2.0+3.gabc1234.dirty"),
        ("7ccd1ee", "0+7ccd1ee"),
        ("1234567", "0+1234567"),
        ("nightly/5", "0+nightly.5"),
    ],
)
def test_versions(described, version):
    assert python_version(described) == version
