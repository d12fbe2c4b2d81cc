import enum
import os
import subprocess
import sys
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import assert_same_numbers, command_line, ignores_notes

import hearsay

pytestmark = ignores_notes


def random_graph(directed):
    graph = nx.gnp_random_graph(40, 0.2, seed=1, directed=directed)
    rng = np.random.default_rng(1)
    for link in graph.edges.values():
        link["weight"] = rng.uniform(0.3, 1)
    return graph


def shuffled(graph):
    other = type(graph)()
    other.add_edges_from(sorted(graph.edges(data=True), key=lambda e: e[2]["weight"]))
    return other


KINDS = {
    "networkx": lambda graph: graph,
    "networkx in another order": shuffled,
    "a view": lambda graph: graph.subgraph(graph.nodes),
    "multigraph": lambda g: (nx.MultiDiGraph if g.is_directed() else nx.MultiGraph)(g),
    "igraph": igraph.Graph.from_networkx,
    "csr_array": nx.to_scipy_sparse_array,
    "lil_matrix": lambda graph: scipy.sparse.lil_matrix(
        nx.to_scipy_sparse_array(graph)
    ),
    "DataFrame": nx.to_pandas_edgelist,
    "DataFrame of floats": lambda graph: nx.to_pandas_edgelist(graph).astype(float),
    "DataFrame of Int64": lambda graph: nx.to_pandas_edgelist(graph).convert_dtypes(),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_graph_gives_the_numbers_of_its_file(kind, directed):
    graph = random_graph(directed)
    nx.write_graphml(graph, "g.graphml")
    flags = "--graph g.graphml --protocol pe=0.8 --link-loss 1-link.weight --source 7"
    expected = command_line("sweep", *flags.split(), f"--directed={directed}")
    assert 0 < expected["reliability"][0] < 1

    options = {"directed": directed} if kind.startswith("DataFrame") else {}
    results = hearsay.sweep(
        KINDS[kind](graph), "pe=0.8", link_loss="1-link.weight", source=7, **options
    )
    assert_same_numbers(results, expected)


def test_tuples_give_the_numbers_of_their_file():
    graph = nx.grid_2d_graph(5, 11)
    nx.write_graphml(graph, "g.graphml")
    flags = ["--graph=g.graphml", "--protocol=pe=0.8", "--source=(0, 10)"]
    results = hearsay.sweep(graph, "pe=0.8", source=(0, 10))
    assert_same_numbers(results, command_line("sweep", *flags))


class Router:
    pass


ODD_NODES = [
    *[1, "1", "'1'", 2.5, "2.5", 10**30, -3, np.int64(7), Fraction(1, 3)],
    *[(0, 1), "(0, 1)", (), frozenset("abc"), b"raw", Router(), Router()],
    *["", " ", " a", "a", "a,b", 'say "hi"', "line\nbreak", "nul\0", "nul", "=1+1"],
    *[
        "é",
        "\U0001f4e1",
        "\ud800",
        "\\ud800",
        "x" * 70_000,
        "x" * 70_001,
        "--loss",
        "007",
    ],
    *[pd.Timestamp("2020-01-01"), "NaN", "none"],
]


def path_of(nodes):
    return nx.path_graph(nodes)


def named_igraph(nodes):
    graph = igraph.Graph.Ring(len(nodes), circular=False)
    graph.vs["name"] = nodes
    return graph


def edges_of(nodes):
    ends = {"a": nodes[:-1], "b": nodes[1:]}
    return pd.DataFrame({k: pd.Series(v, dtype=object) for k, v in ends.items()})


@pytest.mark.parametrize("make", [path_of, named_igraph, edges_of])
def test_any_node_comes_back_as_itself(make):
    nodes = hearsay.sweep(
        make(ODD_NODES), "pe=0.9", source=1, flood_hops=0, per_node=True
    ).per_node
    # Along a path, each node is missed more often than the one before.
    in_order = nodes.sort_values("miss_rate")["id"]
    assert list(map(id, in_order)) == list(map(id, ODD_NODES))


def test_any_node_can_be_the_source():
    graph = path_of(ODD_NODES)
    for node in ODD_NODES:
        results = hearsay.sweep(graph, "flood", source=node, loss=1, per_node=True)
        (reached,) = results.per_node.query("misses == 0")["id"]
        assert reached is node


def test_a_tuple_is_one_source_if_it_is_a_node():
    graph = path_of([0, 1, (0, 1), 2])
    counts = [
        hearsay.sweep(graph, "flood", source=source)["sources"][0]
        for source in [(0, 1), [0, 1], (0, 2), np.array([0, 1, 2]), {0, (0, 1)}]
    ]
    assert counts == [1, 2, 2, 3, 2]


def test_ids_do_not_depend_on_addresses_or_hashes():
    script = """
import hearsay, networkx as nx
nodes = [frozenset([f"a{i}", f"{20 - i}"]) for i in range(20)]
nodes = nodes[:10] + [(node,) for node in nodes[10:]] + [object() for _ in range(20)]
graph = nx.relabel_nodes(nx.wheel_graph(40), dict(enumerate(nodes)))
print(hearsay.sweep(graph, "pe=0.7").messages[0])
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1


def test_several_graphs_keep_their_names_directions_and_nodes():
    one_way = nx.path_graph("abc", nx.DiGraph)
    graphs = [one_way, nx.Graph(one_way.edges), "grid:w=2,h=2", nx.path_graph(2)]
    graphs[3].name = "grid:w=9,h=9"
    results = hearsay.sweep(graphs, "flood", per_node=True)
    assert results["graph"].tolist() == ["graph", "graph 2", graphs[2], graphs[3].name]
    assert (results["reliability"] == 1).tolist() == [False, True, True, True]
    nodes = results.per_node.groupby("point")["id"].agg(set)
    assert nodes.tolist() == [set("abc"), set("abc"), {0, 1, 2, 3}, {0, 1}]


@pytest.mark.parametrize(
    ("options", "coverage"),
    [({}, 1 / 3), ({"directed": False}, 1), ({"reverse": True}, 1)],
)
def test_keywords_override_a_graphs_direction(options, coverage):
    graph = nx.path_graph(3, nx.DiGraph)
    assert hearsay.sweep(graph, "flood", source=2, **options)["coverage"][0] == coverage


def test_an_undirected_graph_stays_two_way():
    results = hearsay.sweep(nx.path_graph(3), "flood", directed=True)
    assert (results["edges"][0], results["reliability"][0]) == (4, 1)


def test_an_isolated_node_is_never_dropped_in_silence():
    graph = nx.path_graph(3)
    graph.add_node("alone")
    with pytest.raises(ValueError, match="2 components.*allow_disconnected=True"):
        hearsay.sweep(graph, "flood")
    kept = hearsay.sweep(
        graph, "flood", source=0, allow_disconnected=True, per_node=True
    )
    assert kept.per_node.query("miss_rate == 1")["id"].tolist() == ["alone"]
    with pytest.warns(hearsay.HearsayWarning, match="kept the largest component"):
        assert hearsay.sweep(graph, "flood", largest_component=True)["nodes"][0] == 3


def test_loops_and_parallel_links_are_dropped_aloud():
    graph = nx.MultiGraph([(0, 1, {"p": 0.1}), (1, 0, {"p": 0.2}), (1, 1), (1, 2)])
    with pytest.warns(
        hearsay.HearsayWarning, match="1 loop dropped; 1 duplicate merged"
    ):
        assert hearsay.sweep(graph, "flood")["edges"][0] == 2
    with pytest.raises(ValueError, match="more than once, with p as both"):
        hearsay.sweep(graph, "flood", link_loss="link.p ?? 0")


class Role(enum.Enum):
    MUTE = "mute"


CHANNEL = 2**60 + 1


@pytest.mark.parametrize(
    ("value", "other", "condition"),
    [
        (0.1 + 0.2, 0.3, "{} > 0.3"),
        (True, False, "{} == 1"),
        (np.float32(0.5), np.int8(1), "{} == 0.5"),
        (Fraction(1, 2), 1, "{} == 0.5"),
        (float("inf"), 1e300, "{} > 1e301"),
        (5, None, "({} ?? 0) == 5"),
        (5, float("nan"), "({} ?? 0) == 5"),
        (5, pd.NA, "({} ?? 0) == 5"),
        ("0.5", 1, "{} == 0.5"),
        ("müde", None, '({} ?? "") == "müde"'),
        (Role.MUTE, [1, 2], '{} == "mute"'),
        (CHANNEL, CHANNEL - 1, f'{{}} == "{CHANNEL}"'),
    ],
)
def test_attributes_reach_expressions(value, other, condition):
    def coverage(graph, **options):
        return hearsay.sweep(graph, "flood", source=0, trials=9, **options)["coverage"][
            0
        ]

    # Either way the message stops at node 2.
    values = [other, other, value, other]
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, dict(enumerate(values)), "a")
    nx.set_edge_attributes(graph, dict(zip(graph.edges, values, strict=False)), "a")
    at_links, at_nodes = condition.format("link.a"), condition.format("u.a")
    assert coverage(graph, link_loss=at_links) == 3 / 4
    assert coverage(graph, node_silent=at_nodes) == 3 / 4

    edges = pd.DataFrame({"u": range(3), "v": range(1, 4), "a": values[:3]})
    nodes = pd.DataFrame({"a": values})[::-1]
    assert coverage(edges, link_loss=at_links) == 3 / 4
    assert coverage(edges, nodes=nodes, node_silent=at_nodes) == 3 / 4


def test_nested_attributes_have_dotted_names():
    graph = nx.Graph([(0, 1, {"policy": {"fee": 0}}), (1, 2, {"policy": {"fee": 1}})])
    results = hearsay.sweep(graph, "flood", source=0, link_loss='link["policy.fee"]')
    assert results["coverage"][0] == 2 / 3


def test_positions_give_distances_and_a_radius_gives_links():
    graph = nx.random_geometric_graph(50, 0.35, seed=1)
    expected = hearsay.sweep(graph, "pe=0.5")
    joined = hearsay.sweep(nx.create_empty_copy(graph), "pe=0.5", radius=0.35)
    assert_same_numbers(joined, expected)
    assert (
        hearsay.sweep(graph, "flood", link_loss="link.distance > 0.35").failures[0] == 0
    )
    assert (
        hearsay.sweep(graph, "flood", link_loss="link.distance > 0.05").failures[0] > 0
    )


def test_a_matrix_sums_its_entries_and_has_no_link_at_zero():
    cells = ([1, -1, 1, 1, 0], ([0, 0, 0, 1, 2], [1, 1, 2, 2, 0]))
    matrix = scipy.sparse.coo_array(cells, shape=(3, 3))
    with pytest.warns(hearsay.HearsayWarning, match="not symmetric"):
        results = hearsay.sweep(matrix, "flood", source=0)
    assert (results["edges"][0], results["coverage"][0]) == (2, 2 / 3)
    assert matrix.nnz == 5


def test_a_table_says_what_it_guessed():
    edges = pd.DataFrame({"when": [5, 6], "giver": ["a", "b"], "taker": ["b", "c"]})
    with pytest.warns(hearsay.HearsayWarning, match="columns 'when' and 'giver'"):
        assert hearsay.sweep(edges, "flood", allow_disconnected=True)["nodes"][0] == 4
    assert hearsay.sweep(edges, "flood", columns=["giver", "taker"])["nodes"][0] == 3
    with pytest.warns(hearsay.HearsayWarning, match="each edge leads both ways"):
        hearsay.sweep(edges.set_axis(["when", "From", "To"], axis=1), "flood")


def test_igraph_falls_back_on_indices():
    with pytest.warns(hearsay.HearsayWarning, match="all go by their indices"):
        results = hearsay.sweep(named_igraph(["a", "b", "a"]), "flood", per_node=True)
    assert sorted(results.per_node["id"]) == [0, 1, 2]


PATH = nx.path_graph(3)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (np.ones((3, 3)), {}, "ndarray is no graph"),
        ([(0, 1), (1, 2)], {}, "tuple is no graph"),
        ({0: [1], 1: [0]}, {}, "list is no graph"),
        ({"mine": "grid:w=2,h=2"}, {}, "in a list"),
        (nx.Graph(), {}, "no nodes"),
        (igraph.Graph(), {}, "no nodes"),
        (nx.empty_graph(3), {}, "no edges"),
        (nx.Graph([(float("nan"), 1)]), {}, "a node is NaN"),
        (pd.DataFrame({"u": [0, 1], "v": [1, None]}), {}, "row 1 lacks its 'v'"),
        (pd.DataFrame({"u": [[0]], "v": [1]}), {}, "cannot be a node"),
        (pd.DataFrame({"u": [0]}), {}, "two ends"),
        (pd.DataFrame({"u": [0], "v": [1]}), {"columns": "u,w"}, "choose two of"),
        (nx.to_pandas_adjacency(PATH), {}, "adjacency matrix"),
        (scipy.sparse.csr_array((2, 3)), {}, "square"),
        (scipy.sparse.csr_array([[0, np.nan], [1, 0]]), {}, "NaN"),
        (scipy.sparse.csr_array([[0, 1j], [1, 0]]), {}, "complex"),
        (PATH, {"source": "0"}, "source='0': graph has no such node"),
        (PATH, {"source": (0, 9)}, r"source=\(0, 9\)"),
        ([PATH, path_of([0, "0"]), path_of("01")], {"source": "0"}, "no such node"),
        ([path_of([0, "0"]), path_of("01")], {"source": "0"}, "different ids"),
        (PATH, {"link_loss": "link.p"}, 'no link attribute "p"'),
        (nx.Graph([(0, 1, {"p": 0}), (1, 2)]), {"link_loss": "link.p"}, '"1".*"2"'),
        (PATH, {"nodes": pd.DataFrame(index=["x"])}, "set_index"),
        ("grid:w=2,h=2", {"nodes": pd.DataFrame()}, "give a file"),
    ],
)
def test_what_is_no_usable_graph_is_refused(graph, options, message):
    with pytest.raises(ValueError, match=message):
        hearsay.sweep(graph, "flood", **options)
