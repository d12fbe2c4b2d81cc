"""Check that three peers agree with Hearsay, then time all four on one thread."""

import argparse
import random
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path

from drivers import PEERS, Cascade, Peer, Trial
from scipy.stats import binomtest

import hearsay

YARDSTICK = Path(__file__).resolve().parent.parent / "yardstick"
GRAPHS = ["er", "rgg", "ba"]
PROTOCOLS = ["pe=0.7", "pine=9"]
# The least ratio to the fastest peer, for each vector width that has one.
TARGETS = {"avx512": 600, "avx2": 400, "neon": None}
TRIALS = 2_000_000
SEED = 1
# The chance that one comparison of two right programs fails.
SIGNIFICANCE = 1e-4


@dataclass(frozen=True)
class Case:
    graph: str
    protocol: str

    def __str__(self) -> str:
        return f"{self.graph:<4}{self.protocol:<7}"

    def path(self) -> Path:
        return YARDSTICK / f"{self.graph}.edges"


def run_hearsay(
    graph: object, protocol: str, backend: str, trials: int = TRIALS
) -> float:
    """Return the reliability on a NetworkX graph, by the call that a user would make."""
    results = hearsay.sweep(
        graph,
        protocol,
        trials=trials,
        seed=SEED,
        backend=backend,
        threads=1,
        progress=False,
    )
    return float(results["reliability"].item())


def vector_widths() -> list[str]:
    """Return those that this machine runs. Hearsay refuses the others as bad input."""
    widths = []
    for width in TARGETS:
        with suppress(ValueError):
            run_hearsay("grid:w=2,h=2", "flood", width, trials=1)
            widths.append(width)
    return widths or ["portable"]


def draw_seeds(cascade: Cascade, trials: int) -> list[list[int]]:
    sources = random.Random(SEED).choices(range(len(cascade.graph)), k=trials)
    return [cascade.seeds(source) for source in sources]


def run_peer(trial: Trial, seeds: list[list[int]]) -> list[int]:
    return [trial(nodes) for nodes in seeds]


def check_agreement(cascades: dict[Case, Cascade]) -> bool:
    print("Reliability, and the p-value of an exact binomial test against Hearsay's")
    print(f"{'':11}{'hearsay':>9}" + "".join(f"{peer.name:>20}" for peer in PEERS))
    print(f"{'trials':11}{TRIALS:>9}" + "".join(f"{peer.trials:>20}" for peer in PEERS))
    agree = True
    for case, cascade in cascades.items():
        ours = run_hearsay(cascade.graph, case.protocol, "cpu")
        line = f"{case}{ours:9.4f}"
        for peer in PEERS:
            reached = run_peer(
                peer.driver(cascade, SEED), draw_seeds(cascade, peer.trials)
            )
            complete = reached.count(len(cascade.graph))
            p = binomtest(complete, peer.trials, ours).pvalue
            agree = agree and p >= SIGNIFICANCE
            line += f"{complete / peer.trials:.4f} p={p:.2g}".rjust(20)
        print(line, flush=True)
    return agree


def time_case(
    case: Case, cascade: Cascade, widths: list[str], rounds: int
) -> dict[str, float]:
    """Return each program's least nanoseconds per trial. They take turns."""

    def prepared(peer: Peer) -> tuple[Callable[[], object], int]:
        seeds = draw_seeds(cascade, peer.trials // 10)
        return partial(run_peer, peer.driver(cascade, SEED), seeds), len(seeds)

    runs = {peer.name: prepared(peer) for peer in PEERS}
    runs |= {
        width: (partial(run_hearsay, cascade.graph, case.protocol, width), TRIALS)
        for width in widths
    }
    best = dict.fromkeys(runs, float("inf"))
    for _ in range(rounds):
        for name, (run, trials) in runs.items():
            start = time.perf_counter_ns()
            run()
            best[name] = min(best[name], (time.perf_counter_ns() - start) / trials)
    return best


def compare_speed(cascades: dict[Case, Cascade], rounds: int) -> bool:
    widths = vector_widths()
    names = [peer.name for peer in PEERS] + widths
    print(f"\nNanoseconds per trial on one thread, best of {rounds}")
    print("Hearsay's time is a whole call's from Python, conversion included;")
    print("a peer's leaves out all set-up")
    print(f"{'':11}" + "".join(f"{name:>12}" for name in names))
    times = {}
    for case, cascade in cascades.items():
        times[case] = time_case(case, cascade, widths, rounds)
        print(
            f"{case}" + "".join(f"{times[case][name]:12,.0f}" for name in names),
            flush=True,
        )

    print("\nHearsay against the fastest peer, as a geometric mean over the graphs")
    met = True
    for width in widths:
        for protocol in PROTOCOLS:
            ratio = statistics.geometric_mean(
                min(row[peer.name] for peer in PEERS) / row[width]
                for case, row in times.items()
                if case.protocol == protocol
            )
            verdict = ""
            if target := TARGETS.get(width):
                verdict = (
                    f"  target {target}x  {'met' if ratio >= target else 'MISSED'}"
                )
                met = met and ratio >= target
            print(f"{width:<9}{protocol:<7}{ratio:6.0f}x{verdict}")
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--rounds", type=int, default=3, choices=range(1, 101), metavar="N"
    )
    args = parser.parse_args()
    warnings.simplefilter("ignore", hearsay.HearsayWarning)

    print(", ".join(f"{peer.name} {version(peer.name)}" for peer in PEERS), end="")
    print(f" on Python {sys.version.split()[0]}\n")
    cases = [Case(graph, protocol) for protocol in PROTOCOLS for graph in GRAPHS]
    cascades = {case: Cascade.load(case.path(), case.protocol) for case in cases}
    if not check_agreement(cascades):
        sys.exit(f"Nothing was timed: a peer disagrees, at p < {SIGNIFICANCE}.")
    if not compare_speed(cascades, args.rounds):
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
