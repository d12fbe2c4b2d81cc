"""Reads other libraries' graphs into arrays. None of those libraries is imported."""

import sys
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import chain, compress, count
from typing import Any, Literal

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._attributes import Values, columns_of, from_columns, split_positions
from ._messages import warn


@dataclass
class Network:
    nodes: list[Hashable]
    # A row for each link, with the indices of its two ends.
    ends: npt.NDArray[np.integer[Any]]
    # Empty if the keyword `directed` decides.
    direction: Literal["directed", "undirected", ""]
    link_values: dict[str, Values] = field(default_factory=dict)
    node_values: dict[str, Values] = field(default_factory=dict)
    name: str = ""


def read_network(graph: Any, options: Mapping[str, Any]) -> Network:
    if isinstance(graph, pd.DataFrame):
        return _from_edges(graph, options)
    if _is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph)
    if _is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        return _from_sparse(graph, options)
    raise ValueError(
        f"a {type(graph).__name__} is no graph: give a NetworkX or igraph graph, a path,"
        ' a generator such as "er:n=1000,p=0.014", edges as a pandas.DataFrame,'
        " or a matrix as a scipy.sparse.csr_array"
    )


def _is_instance(graph: object, module: str, name: str) -> bool:
    """A library that is not imported cannot have made the graph."""
    return module in sys.modules and isinstance(
        graph, getattr(sys.modules[module], name)
    )


def _from_networkx(graph: Any) -> Network:
    # Each pass over the links runs in C. A loop over graph.edges takes several times as long.
    rows = dict(graph.adjacency())
    nodes = list(rows)
    index = dict(zip(nodes, count()))
    degrees = np.fromiter(map(len, rows.values()), np.int64, len(nodes))
    senders = np.repeat(np.arange(len(nodes), dtype=np.uint32), degrees)
    neighbours = chain.from_iterable(rows.values())
    receivers = np.fromiter(map(index.__getitem__, neighbours), np.uint32, len(senders))
    ends = np.column_stack([senders, receivers])
    data = chain.from_iterable(row.values() for row in rows.values())
    if graph.is_directed():
        links = list(data)
    else:  # each edge is listed at both its ends
        once = senders <= receivers
        ends, links = ends[once], list(compress(data, once.tolist()))
    if graph.is_multigraph():
        ends = np.repeat(ends, [len(parallel) for parallel in links], axis=0)
        links = [link for parallel in links for link in parallel.values()]
    if list(graph) == nodes:
        of_nodes = columns_of([values for _, values in graph.nodes(data=True)])
    else:  # a view may list them in another order
        of_nodes = columns_of([graph.nodes[node] for node in nodes])
    return Network(
        nodes,
        ends,
        "directed" if graph.is_directed() else "undirected",
        link_values=from_columns(columns_of(links)),
        node_values=from_columns(split_positions(of_nodes)),
        name=str(graph.name),
    )


def _from_igraph(graph: Any) -> Network:
    of_nodes = {name: graph.vs[name] for name in graph.vs.attributes()}
    nodes: list[Hashable] = list(range(graph.vcount()))
    if "name" in of_nodes:
        if len(set(of_nodes["name"]) - {None}) == len(nodes):
            nodes = of_nodes["name"]
        else:
            warn("some vertices lack a name or share one, so all go by their indices")
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32)
    return Network(
        nodes,
        ends.reshape(-1, 2),
        "directed" if graph.is_directed() else "undirected",
        link_values=from_columns(
            {name: graph.es[name] for name in graph.es.attributes()}
        ),
        node_values=from_columns(split_positions(of_nodes)),
        name=str(graph["name"]) if "name" in graph.attributes() else "",
    )


def _from_sparse(matrix: Any, options: Mapping[str, Any]) -> Network:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"a matrix of shape {matrix.shape} is no graph: give a square one,"
            " with a row and a column for each node"
        )
    if matrix.dtype.kind == "c":
        raise ValueError("the matrix is complex: give its real part, or abs(matrix)")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    cells, mirrored = rows.tocoo(), rows.T.tocsr().tocoo()
    if np.isnan(cells.data).any():
        raise ValueError("the matrix holds NaN: write 0 for no link, or else a number")
    ends = np.column_stack([cells.row, cells.col])
    weights = cells.data.astype(np.float64)
    nodes: list[Hashable] = list(range(matrix.shape[0]))
    parts = ["row", "col", "data"]
    if all(np.array_equal(getattr(cells, p), getattr(mirrored, p)) for p in parts):
        once = cells.row <= cells.col
        return Network(nodes, ends[once], "undirected", {"weight": weights[once]})
    if _leaves_direction_open(options):
        warn(
            "the matrix is not symmetric, so a link leads from its row to its column;"
            " give directed=True for that, or directed=False for links both ways"
        )
    return Network(nodes, ends, "directed", {"weight": weights})


def _leaves_direction_open(options: Mapping[str, Any]) -> bool:
    return options.get("directed") is None and not options.get("reverse")


_ONE_WAY_ENDS = [("source", "target"), ("from", "to"), ("src", "dst")]
_OTHER_ENDS = [("u", "v"), ("node1", "node2")]


def _from_edges(table: pd.DataFrame, options: Mapping[str, Any]) -> Network:
    if not table.columns.is_unique:
        raise ValueError("the table of edges has two columns of one name: rename one")
    first, second = _end_columns(table, options.get("columns"))
    for end in first, second:
        if table[end].isna().any():
            row = table[end].isna().idxmax()
            raise ValueError(f"the edge in row {row} lacks its {end!r}: drop that row")
    names = (str(first).lower(), str(second).lower())
    if names in _ONE_WAY_ENDS and _leaves_direction_open(options):
        warn(
            f"each edge leads both ways, not just from {first!r} to {second!r};"
            " give directed=False for that, or directed=True for one way"
        )
    nodes, indices = _number_nodes(table[first], table[second])
    others = {
        name: table[name] for name in table.columns if name not in (first, second)
    }
    return Network(nodes, indices.reshape(2, -1).T, "", from_columns(others))


def _end_columns(table: pd.DataFrame, chosen: Any) -> tuple[Any, Any]:
    columns = list(table.columns)
    if chosen is not None:
        chosen = chosen.split(",") if isinstance(chosen, str) else list(chosen)
        if len(chosen) != 2 or len(set(chosen) & set(columns)) != 2:
            raise ValueError(f"columns={chosen!r}: choose two of {columns!r}")
        return chosen[0], chosen[1]
    by_name = {str(column).lower(): column for column in columns}
    for first, second in _ONE_WAY_ENDS + _OTHER_ENDS:
        if first in by_name and second in by_name:
            return by_name[first], by_name[second]
    if len(columns) < 2:
        raise ValueError("a table of edges needs a column for each of their two ends")
    if table.index.equals(table.columns):
        raise ValueError(
            "the table looks like an adjacency matrix: if it is, give"
            " networkx.from_pandas_adjacency(table), and if not, name its ends in `columns`"
        )
    if len(columns) > 2:
        warn(
            f"the edges' ends are taken from the columns {columns[0]!r} and"
            f" {columns[1]!r}; name them in `columns`"
        )
    return columns[0], columns[1]


def _number_nodes(
    first: "pd.Series[Any]", second: "pd.Series[Any]"
) -> tuple[list[Hashable], npt.NDArray[np.integer[Any]]]:
    """Return the distinct nodes, and the index of each in both columns in turn."""
    if first.dtype == second.dtype and first.dtype.kind in "iu":
        indices, distinct = pd.factorize(pd.concat([first, second]))
        return distinct.tolist(), indices
    listed = first.tolist() + second.tolist()
    try:
        index = {node: i for i, node in enumerate(dict.fromkeys(listed))}
    except TypeError as error:
        raise ValueError(f"an edge's end cannot be a node: {error}") from None
    return list(index), np.fromiter(map(index.__getitem__, listed), np.uint32)
