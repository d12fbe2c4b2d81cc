"""Simulate gossip protocols, and get the results as pandas DataFrames.

>>> import hearsay
>>> results = hearsay.sweep("er:n=1000,p=0.014", protocol="pine=6,9", loss=[0, 0.1])

Each function runs the `hearsay` command of its name, and takes that command's flags
as keywords: `--flood-hops 0` is `flood_hops=0`. `hearsay sweep --help` lists them.
"""

from ._commands import load, model, sweep, tune
from ._messages import HearsayWarning
from ._options import generator
from ._results import Report, Results

__all__ = [
    "HearsayWarning",
    "Report",
    "Results",
    "generator",
    "load",
    "model",
    "sweep",
    "tune",
]
