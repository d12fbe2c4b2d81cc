"""Gathers the stream's tables into DataFrames."""

import html
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._stream import Event

# Takes a graph's name and whether it is a generator, and returns what gives an id's node.
NodeFinder: TypeAlias = Callable[[str, bool], Callable[[str], Hashable]]


@dataclass(frozen=True, repr=False)
class Report:
    """A run's page of rankings and charts. A notebook displays it."""

    html: str

    def __repr__(self) -> str:
        return "<hearsay.Report: display it in a notebook, or write its html to a file>"

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles from the notebook's. Without a base,
        # a link to one of its sections would load the notebook into it.
        page = self.html.replace("<head>", '<head><base href="about:srcdoc">', 1)
        return (
            f'<iframe title="Hearsay report" sandbox srcdoc="{html.escape(page)}"'
            ' style="width: 100%; height: 720px; border: 0; resize: vertical"></iframe>'
        )


class Results(pd.DataFrame):
    """A DataFrame with a row for each point, and what else the run gave.

    A frame that is made from it, as by selecting rows, is a plain DataFrame.
    """

    _metadata = ["_tables", "_report", "_notes"]  # noqa: RUF012
    _tables: dict[str, pd.DataFrame]
    _report: Report | None
    _notes: list[str]

    @property
    def _constructor(self) -> type[pd.DataFrame]:
        return pd.DataFrame

    @property
    def per_node(self) -> pd.DataFrame:
        """A row for each node of each point. `point` is the number of its row here."""
        return self._table("per-node")

    @property
    def report(self) -> Report:
        if self._report is None:
            raise ValueError("this run made no report: run it with report=True")
        return self._report

    @property
    def notes(self) -> list[str]:
        """The text of the run's warnings."""
        return self._notes

    def _table(self, flag: str) -> pd.DataFrame:
        if flag not in self._tables:
            keyword = flag.replace("-", "_")
            raise ValueError(f"this run has no such table: run it with {keyword}=True")
        return self._tables[flag]


@dataclass
class _Table:
    columns: list[str]
    node_columns: list[str]
    rows: list[list[Any]] = field(default_factory=list)


class Tables:
    """Takes events, and ignores those that it does not know."""

    def __init__(self) -> None:
        self._tables: dict[str, _Table] = {}
        # By a column of text, the name of a number in it, and the text.
        self._numbers: dict[str, dict[str, dict[str, float]]] = defaultdict(dict)
        self._report: Report | None = None

    def add(self, event: Event) -> None:
        match event["event"]:
            case "row":
                self._tables[event["table"]].rows.append(event["cells"])
            case "table":
                table = _Table(event["columns"], event["node_columns"])
                self._tables[event["table"]] = table
            case "numbers":
                for number in event["numbers"]:
                    by_text = self._numbers[event["column"]].setdefault(
                        number["name"], {}
                    )
                    by_text[event["text"]] = number["value"]
            case "report":
                self._report = Report(event["html"])

    def results(self, node_finder: NodeFinder, notes: list[str]) -> Results:
        frames = {
            name: self._frame(table, node_finder)
            for name, table in self._tables.items()
        }
        results = Results(frames.pop("results", None))
        results._tables, results._report, results._notes = frames, self._report, notes
        return results

    def _frame(self, table: _Table, node_finder: NodeFinder) -> pd.DataFrame:
        cells = {
            name: [row[i] for row in table.rows] for i, name in enumerate(table.columns)
        }
        columns: dict[str, Any] = {}
        for name, values in cells.items():
            if name in table.node_columns:
                columns[name] = self._nodes(values, cells["graph"], node_finder)
                continue
            columns[name] = _series(values)
            for number, by_text in self._numbers[name].items():
                # A node's own degree comes before its generator's.
                if number == name or number not in cells:
                    columns[number] = _series([by_text.get(text) for text in values])
        return pd.DataFrame(columns)

    def _nodes(
        self, ids: list[Any], graphs: list[str], node_finder: NodeFinder
    ) -> "pd.Series[Any]":
        generators = set().union(*self._numbers["graph"].values())
        finders = {name: node_finder(name, name in generators) for name in set(graphs)}
        nodes = [
            _found(cell, finders[graph])
            for cell, graph in zip(ids, graphs, strict=True)
        ]
        # Left to itself, pandas would turn some kinds of object into others.
        is_plain = set(map(type, nodes)) in ({int}, {str})
        return pd.Series(nodes, dtype=None if is_plain else object)


def _found(cell: Any, find: Callable[[str], Hashable], nested: bool = False) -> Any:
    """Replace the ids in a cell. A list within a list is a link, and becomes a tuple."""
    if not isinstance(cell, list):
        return None if cell is None else find(cell)
    nodes = [_found(item, find, nested=True) for item in cell]
    return tuple(nodes) if nested else nodes


def _series(values: list[Any]) -> "pd.Series[Any]":
    """An empty column is NaN, as it is from read_csv."""
    if all(value is None for value in values):
        return pd.Series(np.full(len(values), np.nan))
    return pd.Series(values)
