"""The graphs of one call, and the way between their node objects and ids."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from ._attributes import from_columns
from ._ids import ids_of
from ._networks import Network, read_network
from ._options import as_text
from ._packed import PackedGraph, pack


class _Held:
    """A graph that the caller holds as an object."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.ids = ids_of(network.nodes)

    @cached_property
    def id_of(self) -> dict[Hashable, str]:
        return dict(zip(self.network.nodes, self.ids, strict=True))

    @cached_property
    def node_of(self) -> dict[str, Hashable]:
        return dict(zip(self.ids, self.network.nodes, strict=True))


class Inputs:
    def __init__(self, graph: object, options: Mapping[str, Any]) -> None:
        self._options = options
        # What the request calls each graph: a path, a generator or an object's name.
        self.names: list[str] = []
        self._held: dict[str, _Held] = {}
        listed = _listed(graph)
        self._texts = [as_text(g) for _, g in listed if _is_text(g)]
        for name, item in listed:
            if _is_text(item):
                self.names.append(as_text(item))
            else:
                self._hold(name, item)

        # Those that the binary has a use for.
        self.other_options = dict(options)
        if any(isinstance(item, pd.DataFrame) for _, item in listed):
            self.other_options.pop("columns", None)
        if isinstance(options.get("nodes"), pd.DataFrame):
            self._join(self.other_options.pop("nodes"))

    def _hold(self, name: str, graph: object) -> None:
        network = read_network(graph, self._options)
        if not network.nodes:
            raise ValueError("the graph has no nodes")
        wanted = name or network.name or "graph"
        name, count = wanted, 1
        while name in self._held or name in self._texts:
            count += 1
            name = f"{wanted} {count}"
        self.names.append(name)
        self._held[name] = _Held(network)

    def _join(self, table: pd.DataFrame) -> None:
        """Give the nodes the attributes in a table that is indexed by them."""
        if self._texts or not self._held:
            raise ValueError("`nodes`: beside a file or a generator, give a file too")
        if not table.index.is_unique:
            raise ValueError("`nodes`: the table's index lists a node twice")
        rows = {node: row for row, node in enumerate(table.index)}
        for name, held in self._held.items():
            found = [rows.get(node, -1) for node in held.network.nodes]
            if max(found) < 0:
                raise ValueError(
                    f"`nodes`: the table's index has no node of {name};"
                    " make the column of nodes its index with set_index"
                )
            joined = table.reset_index(drop=True).reindex(found)
            held.network.node_values |= from_columns(dict(joined.items()))

    def pack(self) -> list[PackedGraph]:
        directed = self._options.get("directed")
        ignores_direction = directed is not None and not directed
        packed = []
        for name, held in self._held.items():
            if ignores_direction and not self._options.get("reverse"):
                held.network.direction = "undirected"
            is_directed = held.network.direction == "directed"
            packed.append(PackedGraph(name, pack(held.network, held.ids), is_directed))
        return packed

    def source_ids(self, source: object) -> list[str]:
        if isinstance(source, str | bytes) or not isinstance(source, Iterable):
            return [self._source_id(source)]
        # A tuple is one node, unless it is none and its items are.
        if isinstance(source, tuple | frozenset) and self._held:
            known = next(iter(self._held.values())).id_of
            if _has(known, source) or not all(_has(known, node) for node in source):
                return [self._source_id(source)]
        return [self._source_id(node) for node in source]

    def _source_id(self, node: Any) -> str:
        ids = {str(node)} if self._texts or not self._held else set()
        for name, held in self._held.items():
            if not _has(held.id_of, node):
                raise ValueError(
                    f"source={node!r}: {name} has no such node;"
                    f" its nodes look like {held.network.nodes[0]!r}"
                )
            ids.add(held.id_of[node])
        if len(ids) > 1:
            raise ValueError(
                f"source={node!r}: the graphs know that node by different ids;"
                " make a call for each graph"
            )
        return ids.pop()

    def node_finder(self, name: str, generated: bool) -> Callable[[str], Hashable]:
        """Return what turns the ids of the graph with this name into its nodes."""
        if generated and name not in self._held:
            return int
        if not self._held or name in self._texts:
            return str

        def find(text: str) -> Hashable:
            try:
                return self._held[name].node_of[text]
            except KeyError:
                raise ValueError(
                    f"the run's graph {name!r} with its node {text!r} is not among"
                    " those given; give `graph` as the run had it"
                ) from None

        return find


def _listed(graph: object) -> list[tuple[str, Any]]:
    """Return each graph with the name that the caller gave it, if any."""
    if graph is None:
        return []
    if isinstance(graph, dict):
        if any(map(_is_text, graph.values())):
            raise ValueError(
                "a dict names graphs that are objects; give paths and generators in a list"
            )
        return [(str(name), item) for name, item in graph.items()]
    if isinstance(graph, list | tuple | Iterator):
        return [("", item) for item in graph]
    return [("", graph)]


def _is_text(graph: object) -> bool:
    return isinstance(graph, str | os.PathLike)


def _has(nodes: Mapping[Hashable, str], node: object) -> bool:
    try:
        return node in nodes
    except TypeError:  # a list is no node
        return False
