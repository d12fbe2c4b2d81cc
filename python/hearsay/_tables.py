"""Gathers the stream's tables into DataFrames."""

import sys
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._results import Report, Results
from ._stream import Event

# Takes a graph's name and whether it is a generator, and returns what gives an id's node.
NodeFinder: TypeAlias = Callable[[str, bool], Callable[[str], Hashable]]

# Rows take ten times the memory as lists that they take in a frame.
_ROWS_AT_A_TIME = 20_000


@dataclass
class _Table:
    columns: list[str]
    node_columns: list[str]
    frames: list[pd.DataFrame] = field(default_factory=list)
    # Those that are in no frame yet.
    rows: list[list[Any]] = field(default_factory=list)


class Tables:
    """Takes events, and ignores those that it does not know."""

    def __init__(self, node_finder: NodeFinder) -> None:
        self._node_finder = node_finder
        self._tables: dict[str, _Table] = {}
        # By a column of text, the name of a number in it, and the text.
        self._numbers: dict[str, dict[str, dict[str, float]]] = defaultdict(dict)
        self._report: Report | None = None

    def add(self, event: Event) -> None:
        match event["event"]:
            case "row":
                table = self._tables[event["table"]]
                if len(table.rows) == _ROWS_AT_A_TIME:
                    self._frame_rows(table)
                table.rows.append(event["cells"])
            case "table":
                table = _Table(event["columns"], event["node_columns"])
                self._tables[event["table"]] = table
            case "numbers":
                by_name = self._numbers[event["column"]]
                for number in event["numbers"]:
                    by_text = by_name.setdefault(number["name"], {})
                    by_text[event["text"]] = number["value"]
            case "report":
                self._report = Report(event["html"])

    def results(self, notes: list[str]) -> Results:
        frames = {}
        for name, table in self._tables.items():
            self._frame_rows(table)
            frames[name] = pd.concat(table.frames, ignore_index=True)
        results = Results(frames.pop("results", None))
        results._tables, results._report, results._notes = frames, self._report, notes
        return results

    def _frame_rows(self, table: _Table) -> None:
        transposed = list(zip(*table.rows, strict=True)) or [()] * len(table.columns)
        cells = dict(zip(table.columns, transposed, strict=True))
        columns: dict[str, Any] = {}
        for name, values in cells.items():
            if name in table.node_columns:
                columns[name] = self._nodes(values, cells["graph"])
                continue
            columns[name] = _series(values)
            for number, by_text in self._numbers[name].items():
                # A node's own degree comes before its generator's.
                if number == name or number not in cells:
                    columns[number] = _series(list(map(by_text.get, values)))
        table.frames.append(pd.DataFrame(columns))
        table.rows = []

    def _nodes(self, cells: Sequence[Any], graphs: Sequence[str]) -> "pd.Series[Any]":
        generators = set().union(*self._numbers["graph"].values())
        finders = {g: self._node_finder(g, g in generators) for g in set(graphs)}
        nodes = list(map(_found, cells, map(finders.__getitem__, graphs)))
        # Left to itself, pandas would turn some kinds of object into others.
        is_plain = set(map(type, nodes)) in ({int}, {str})
        return pd.Series(nodes, dtype=None if is_plain else object)


def _found(cell: Any, find: Callable[[str], Hashable], nested: bool = False) -> Any:
    """Replace the ids in a cell. A list within a list is a link, and becomes a tuple."""
    if not isinstance(cell, list):
        return None if cell is None else find(cell)
    nodes = [_found(item, find, nested=True) for item in cell]
    return tuple(nodes) if nested else nodes


def _series(values: Sequence[Any]) -> "pd.Series[Any]":
    kinds = set(map(type, values))
    if kinds <= {float, type(None)}:  # an empty column is NaN, as it is from read_csv
        return pd.Series(np.array(values, np.float64))
    if kinds == {int}:
        return pd.Series(np.array(values))
    if kinds == {str}:  # a few names, each many times
        return pd.Series(list(map(sys.intern, values)))
    return pd.Series(list(values))
