import doctest

import nbclient
import nbformat
import pytest
from conftest import ROOT, examples, ignores_notes

import hearsay


@ignores_notes
@pytest.mark.parametrize("page", ["README.md", "docs/tasks/python.md"])
def test_examples_print_what_the_manual_shows(page, capsys):
    names = {}
    for code, output in examples(ROOT / page):
        exec(code, names)  # noqa: S102
        assert capsys.readouterr().out == output


def test_examples_in_docstrings():
    for module in hearsay, hearsay._options:
        failed, attempted = doctest.testmod(module)
        assert (failed, attempted > 0) == (0, True)


# The bar is then text, whatever is installed.
WITHOUT_WIDGETS = "import sys; sys.modules['ipywidgets'] = None"
# Interrupts the kernel as Jupyter does, once its bar has shown how long is left.
INTERRUPTED = """
import os, signal, sys, psutil
write = sys.stderr.write
def interrupt(text):
    write(text)
    if " left" in text:
        sys.stderr.write = write
        os.kill(os.getpid(), signal.SIGINT)
sys.stderr.write = interrupt
try:
    hearsay.sweep(mesh, "pe=0.9", trials=10**11)
except KeyboardInterrupt:
    print("interrupted, with children", psutil.Process().children())
"""


def test_the_notebook_runs_and_shows_progress(tmp_path, monkeypatch):
    # Leave out the user's own kernels and settings.
    for variable in "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "IPYTHONDIR":
        monkeypatch.setenv(variable, str(tmp_path))
    notebook = nbformat.read(ROOT / "python/example.ipynb", as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(WITHOUT_WIDGETS))
    notebook.cells.append(nbformat.v4.new_code_cell(INTERRUPTED))
    nbclient.execute(notebook, timeout=120)

    *example, interrupted = (cell.get("outputs", []) for cell in notebook.cells)
    shown = [output.get("data", {}) for outputs in example for output in outputs]
    assert sum("image/png" in data for data in shown) == 2
    assert shown[-1]["text/html"].startswith("<iframe")
    assert "&lt;svg" in shown[-1]["text/html"]

    text = "".join(output.text for output in interrupted)
    assert "0/1 points" in text
    assert "interrupted, with children []" in text
    assert "IProgress" not in text
