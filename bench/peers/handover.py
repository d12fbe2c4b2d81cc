"""Time the hand-over of a million edges from NetworkX, beside networkx.write_edgelist.

Hearsay's time is a whole sweep's, of one trial: the graph is converted, sent, built and run.
"""

import argparse
import math
import random
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

import hearsay

NODES, EDGES = 100_000, 1_000_000
# A square grid with this side has as many edges, on five times the nodes.
SIDE = 708
SEED = 1


def numbered() -> Any:
    return nx.gnm_random_graph(NODES, EDGES, seed=SEED)


def named() -> Any:
    return nx.relabel_nodes(numbered(), lambda node: f"peer-{node}")


def lossy() -> Any:
    graph, rng = numbered(), random.Random(SEED)
    for link in graph.edges.values():
        link["loss"] = rng.random()
    return graph


# Each graph, with the keywords that make Hearsay use all of it.
CASES: dict[str, tuple[Callable[[], Any], dict[str, Any]]] = {
    "numbered nodes": (numbered, {}),
    "named nodes": (named, {}),
    "a grid of tuples": (partial(nx.grid_2d_graph, SIDE, SIDE), {}),
    "a loss on each link": (lossy, {"link_loss": "link.loss"}),
}


def hand_over(graph: Any, options: dict[str, Any]) -> None:
    results = hearsay.sweep(
        graph, "flood", trials=1, backend="cpu", threads=1, progress=False, **options
    )
    if results["nodes"].item() != len(graph) or results["edges"].item() < EDGES:
        sys.exit("Hearsay did not get the whole graph.")


def least_seconds(runs: list[Callable[[], None]], rounds: int) -> list[float]:
    """The runs take turns."""
    least = [math.inf] * len(runs)
    for _ in range(rounds):
        for i, run in enumerate(runs):
            start = time.perf_counter()
            run()
            least[i] = min(least[i], time.perf_counter() - start)
    return least


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--rounds", type=int, default=3, choices=range(1, 101), metavar="N"
    )
    rounds = parser.parse_args().rounds
    warnings.simplefilter("ignore", hearsay.HearsayWarning)

    print(f"Seconds for {EDGES:,} edges, best of {rounds}")
    print(f"{'':20}{'hearsay':>10}{'write_edgelist':>16}{'ratio':>8}")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for name, (make, options) in CASES.items():
            graph = make()
            runs: list[Callable[[], None]] = [
                partial(hand_over, graph, options),
                partial(nx.write_edgelist, graph, Path(folder) / "graph.edges"),
            ]
            ours, theirs = least_seconds(runs, rounds)
            verdict = "met" if ours < theirs else "MISSED"
            line = f"{name:20}{ours:10.2f}{theirs:16.2f}{theirs / ours:7.1f}x"
            print(f"{line}  target 1x  {verdict}", flush=True)
            met = met and ours < theirs
    if not met:
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
