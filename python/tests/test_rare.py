import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from conftest import assert_same_numbers, command_line, ignores_notes

import hearsay

pytestmark = ignores_notes

BRIDGES = [(("west", i), ("east", i)) for i in range(4)]


def two_clusters():
    """Two cliques, joined by four links."""
    graph = nx.Graph(BRIDGES)
    for side in "west", "east":
        graph.update(nx.complete_graph([(side, i) for i in range(12)]))
    return graph


def test_a_tiny_rate_and_its_cut_are_the_command_lines_with_the_callers_nodes():
    graph = two_clusters()
    results = hearsay.sweep(graph, "flood", loss=1e-3, source=("west", 9), cuts=True)
    assert results["failure_lo"][0] <= 1e-3**4 <= results["failure_hi"][0] < 2e-12
    assert "failure_rate" in results.columns[:8]  # where a notebook shows it

    weakest = results.cuts.iloc[0]
    assert sorted(weakest["links"]) == BRIDGES
    assert set(weakest["behind"]) == {west for west, _ in BRIDGES}
    assert set(weakest["missed"]) == {("east", i) for i in range(12)}
    assert weakest["spared"] == []

    nx.write_graphml(graph, "g.graphml")
    flags = ["--graph=g.graphml", "--protocol=flood", "--loss=1e-3", "--cuts=cuts.json"]
    assert_same_numbers(results, command_line("sweep", *flags, "--source=('west', 9)"))
    written = json.loads(Path("cuts.json").read_text())
    assert results.cuts["rate"].tolist() == [cut["rate"] for cut in written]


def test_a_rare_run_loads_with_its_cuts():
    graph = two_clusters()
    results = hearsay.sweep(graph, "flood", loss=[1e-3, 1e-2], cuts=True, out="run")
    loaded = hearsay.load("run", graph, cuts=True)
    pd.testing.assert_frame_equal(loaded, results)
    pd.testing.assert_frame_equal(loaded.cuts, results.cuts)
    assert set(loaded.cuts["point"]) == {0, 1}

    hearsay.sweep(graph, "flood", out="counted")
    with pytest.raises(ValueError, match="another folder with rare=True"):
        hearsay.load("counted", cuts=True)


def test_a_tuning_for_a_tiny_rate_has_cuts_and_loads():
    results = hearsay.tune(
        two_clusters(), "pe", failure_rate=1e-9, cuts=True, out="run"
    )
    assert 0 < results["failure_hi"][0] <= 1e-9
    assert {frozenset(link) for link in results.cuts["links"][0]} == set(
        map(frozenset, BRIDGES)
    )
    in_both = pd.DataFrame(results).drop(columns="coverage_by_hop")
    pd.testing.assert_frame_equal(
        pd.DataFrame(hearsay.load("run")), in_both, check_like=True
    )


def test_a_generators_cuts_are_of_numbers():
    cuts = hearsay.sweep("grid:w=4,h=4", "flood", loss=1e-3, source=5, cuts=True).cuts
    assert sorted(cuts["missed"][:4]) == [[0], [3], [12], [15]]


def test_what_cannot_fail_has_an_empty_table_of_cuts():
    cuts = hearsay.sweep(nx.path_graph(3), "flood", cuts=True).cuts
    assert cuts.empty
    assert {"links", "share"} <= set(cuts.columns)
