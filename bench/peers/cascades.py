"""Check and time Hearsay beside CyNetDiff on independent cascades.

Each graph is directed, each arc has its own probability, and ten seeds start together.
"""

import argparse
import math
import os
import sys
import time
import warnings
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from cynetdiff.models import IndependentCascadeModel

import hearsay

SEED = 1
SEEDS = list(range(10))
# Two right programs differ by more about once in 16,000 comparisons.
STANDARD_ERRORS = 4


@dataclass(frozen=True)
class Case:
    nodes: int
    degree: int
    # Each arc's probability is uniform in this range.
    chances: tuple[float, float]
    # The share of nodes reached must lie in this range, or the case is not the one meant.
    coverage: tuple[float, float]
    trials: int
    peer_trials: int
    # The least ratio of CyNetDiff's time to Hearsay's.
    target: int

    def __str__(self) -> str:
        low, high = self.chances
        return f"{self.nodes:>8,}{self.degree:>7}{f'{low} to {high}':>14}"


MOST, FEW = (0.5, 1.0), (0.0, 0.01)
CASES = [
    Case(1_000, 14, (0.4, 1.0), MOST, 1_000_000, 4_000, target=100),
    # Weak arcs spread the trials over many hops.
    Case(10_000, 10, (0.0, 0.6), MOST, 50_000, 400, target=100),
    Case(10_000, 10, (0.0, 0.16), FEW, 500_000, 100_000, target=1),
    Case(100_000, 10, (0.0, 0.19), FEW, 200_000, 20_000, target=1),
]
HEADING = f"{'nodes':>8}{'degree':>7}{'probability':>14}"


class Contest:
    """One case's graph, as a table for Hearsay and as a model for CyNetDiff."""

    def __init__(self, case: Case) -> None:
        self.case = case
        rng = np.random.default_rng(SEED)
        senders, receivers = draw_arcs(case, rng)
        chances = rng.uniform(*case.chances, len(senders)).round(4)
        self.arcs = pd.DataFrame({"source": senders, "target": receivers, "p": chances})
        self.model = IndependentCascadeModel(
            np.searchsorted(senders, np.arange(case.nodes)).astype(np.uint32),
            receivers.astype(np.uint32),
            activation_probs=chances.astype(np.float32),
            rng=rng,
        )

    def run_hearsay(self) -> tuple[float, float]:
        """Return the mean number of nodes reached, and the seconds for each trial."""
        start = processor_seconds()
        results = hearsay.sweep(
            self.arcs,
            "flood",
            directed=True,
            link_loss="1-link.p",
            source=SEEDS,
            trials=self.case.trials,
            seed=SEED,
            backend="cpu",
            threads=1,
            progress=False,
        )
        seconds = processor_seconds() - start
        reached = results["coverage"].item() * results["nodes"].item()
        return reached, seconds / self.case.trials

    def sample_peer(self) -> list[int]:
        """Return the number of nodes that each trial reaches."""
        self.model.set_seeds(SEEDS)
        reached = []
        for _ in range(self.case.peer_trials):
            self.model.reset_model()
            self.model.advance_until_completion()
            reached.append(self.model.get_num_activated_nodes())
        return reached

    def time_peer(self) -> float:
        """Return the seconds for each trial, by the call that keeps the loop in C++."""
        start = time.process_time()
        self.model.compute_marginal_gains(SEEDS, [], self.case.peer_trials)
        return (time.process_time() - start) / self.case.peer_trials


def draw_arcs(case: Case, rng: Any) -> tuple[Any, Any]:
    """Return the senders, in order, and the receivers of distinct random arcs."""
    pairs = np.unique(rng.integers(case.nodes**2, size=case.nodes * case.degree))
    senders, receivers = np.divmod(pairs, case.nodes)
    return senders[senders != receivers], receivers[senders != receivers]


def processor_seconds() -> float:
    """Return those of this process and of the binaries that it has run."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def check_agreement(contests: list[Contest]) -> bool:
    print("Mean nodes reached, and the difference in standard errors")
    print(f"{HEADING}{'hearsay':>12}{'CyNetDiff':>12}{'difference':>12}")
    agree = True
    for contest in contests:
        case = contest.case
        ours, _ = contest.run_hearsay()
        theirs = np.array(contest.sample_peer())
        error = theirs.std(ddof=1) * math.sqrt(1 / case.peer_trials + 1 / case.trials)
        difference = (ours - theirs.mean()) / error
        print(f"{case}{ours:12.3f}{theirs.mean():12.3f}{difference:12.1f}", flush=True)
        agree = agree and abs(difference) <= STANDARD_ERRORS
        least, most = case.coverage
        if not least <= theirs.mean() / case.nodes <= most:
            sys.exit(f"That case should reach {least:.0%} to {most:.0%} of its nodes.")
    return agree


def compare_speed(contests: list[Contest], rounds: int) -> bool:
    print(f"\nNanoseconds of processor time per trial, best of {rounds}")
    print(
        "Hearsay's time is a whole call's from Python; CyNetDiff's leaves out all set-up"
    )
    print(f"{HEADING}{'hearsay':>12}{'CyNetDiff':>12}{'ratio':>12}")
    met = True
    for contest in contests:
        ours = theirs = math.inf
        for _ in range(rounds):
            ours = min(ours, contest.run_hearsay()[1])
            theirs = min(theirs, contest.time_peer())
        ratio, target = theirs / ours, contest.case.target
        line = f"{contest.case}{ours * 1e9:12,.0f}{theirs * 1e9:12,.0f}{ratio:11.1f}x"
        line += f"  target {target}x  {'met' if ratio >= target else 'MISSED'}"
        met = met and ratio >= target
        print(line, flush=True)
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--rounds", type=int, default=3, choices=range(1, 101), metavar="N"
    )
    args = parser.parse_args()
    warnings.simplefilter("ignore", hearsay.HearsayWarning)

    print(
        f"Directed cascades from ten seeds, beside CyNetDiff {version('cynetdiff')}\n"
    )
    contests = [Contest(case) for case in CASES]
    if not check_agreement(contests):
        sys.exit("Nothing was timed: CyNetDiff disagrees.")
    if not compare_speed(contests, args.rounds):
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
