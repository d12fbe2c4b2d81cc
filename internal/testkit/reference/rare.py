"""Writes rare.tsv: exact failure rates on small graphs, however rare.

usage: rare.py > rare.tsv

The reached nodes take their turns one at a time. Chances are only multiplied and added,
so floating point keeps its digits however small they are.
"""

import itertools
from collections import defaultdict
from fractions import Fraction

from exact import NOBODY, Graph, Nodes, Setting, after_loss, parse_graph, recipients

GRAPHS = {
    "barbell8": "0-1 0-2 0-3 1-2 1-3 2-3 4-5 4-6 4-7 5-6 5-7 6-7 0-4 1-5",
    "wheel8": "0-1 0-2 0-3 0-4 0-5 0-6 1-2 2-3 3-4 4-5 5-6 6-1 3-7 4-7",
    "k7": " ".join(f"{u}-{v}" for v in range(7) for u in range(v)),
    "cube": "0-1 1-2 2-3 3-0 4-5 5-6 6-7 7-4 0-4 1-5 2-6 3-7",
}
# Protocol, parameter, loss and crash.
SETTINGS = [
    ("flood", "0", "1e-6", "0"),
    ("flood", "0", "1e-4", "1e-4"),
    ("flood", "0", "0", "1e-6"),
    ("pe", "0.9999", "0", "0"),
    ("pine", "5", "1e-3", "0"),
    ("pisb", "5", "1e-4", "1e-4"),
    ("ff", "5", "1e-3", "1e-3"),
    ("ff", "3", "0.01", "0.01"),
]

Turn = dict[Nodes, float]  # the chance of each set of nodes that hears from a node


def relay_turn(graph: Graph, u: int, setting: Setting) -> Turn:
    """A node that has crashed receives, but sends nothing."""
    arrivals = after_loss(recipients(graph, u, setting), setting.loss)
    turn = {nodes: float(p * (1 - setting.crash)) for nodes, p in arrivals.items()}
    turn[NOBODY] = turn.get(NOBODY, 0) + float(setting.crash)
    return turn


def failure_from(source: int, graph: Graph, setting: Setting) -> float:
    turns = {u: relay_turn(graph, u, setting) for u in graph}
    flood = after_loss({graph[source]: Fraction(1)}, setting.loss)
    turns[source] = {nodes: float(p) for nodes, p in flood.items()}

    failure = 0.0
    # The chance of each state: the nodes reached, and those that have had their turn.
    states = {(frozenset({source}), NOBODY): 1.0}
    while states:
        following: dict[tuple[Nodes, Nodes], float] = defaultdict(float)
        for (reached, done), p in states.items():
            if reached == done:
                failure += p * float(1 - setting.crash ** (len(graph) - len(reached)))
                continue
            u = min(reached - done)
            for heard, q in turns[u].items():
                following[reached | heard, done | {u}] += p * q
        states = following
    return failure


def main() -> None:
    print(
        "graph", "edges", "protocol", "param", "loss", "crash", "failure_rate", sep="\t"
    )
    for (name, edges), (protocol, *numbers) in itertools.product(
        GRAPHS.items(), SETTINGS
    ):
        graph, setting = parse_graph(edges), Setting(protocol, *map(Fraction, numbers))
        rate = sum(failure_from(source, graph, setting) for source in graph) / len(
            graph
        )
        print(name, edges, protocol, *numbers, f"{rate:.6e}" if rate else 0, sep="\t")


if __name__ == "__main__":
    main()
