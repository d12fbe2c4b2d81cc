"""Shows how far a run has come."""

import sys
import warnings
from typing import Any


class Progress:
    """A bar that appears with the first report of progress, so a short run has none."""

    def __init__(self, wanted: bool | None) -> None:
        self._wanted = _has_audience() if wanted is None else wanted
        self._bar: Any = None

    def show(self, share: float, text: str) -> None:
        if not self._wanted:
            return
        if self._bar is None:
            self._bar = _new_bar()
        self._bar.n = share
        self._bar.set_description_str(text)

    def clear(self) -> None:
        """Take the bar away until the next report."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def _has_audience() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_notebook = hasattr(shell, "kernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


def _new_bar() -> Any:
    with warnings.catch_warnings():
        # In a notebook without ipywidgets, tqdm warns that its bar is text.
        warnings.filterwarnings("ignore", "IProgress not found")
        from tqdm.auto import tqdm

    return tqdm(total=1, leave=False, bar_format="{percentage:3.0f}% {bar} {desc}")
