"""Writes model.tsv: the paper's model, as docs/method/model.md gives it, corrections included.

usage: model.py > model.tsv
"""

import math

from points import POINTS, Topology
from scipy import integrate, stats

RGG_CLUSTERING = 0.5865

ByDegree = dict[int, float]


def mean_degree(topology: Topology) -> float:
    """Returns that of er, or of rgg away from the border."""
    params = topology.params
    if topology.kind == "er":
        return topology.nodes * params["p"]
    return topology.nodes * math.pi * params["rho"] ** 2 / (params["a"] * params["b"])


def poisson(k: int, mean: float) -> float:
    return float(stats.poisson.pmf(k, mean))


def poisson_near_border(k: int, mean: float) -> float:
    """Averages over a node's distance x from the border, from 0 to 1 radius."""

    def chance(x: float) -> float:
        disc_inside = 1 + (x * math.sqrt(1 - x * x) - math.acos(x)) / math.pi
        return poisson(k, mean * disc_inside)

    negligible_from = 150
    return float(integrate.quad(chance, 0, 1)[0]) if k < negligible_from else 0


def degree_shares(topology: Topology) -> ByDegree:
    """Returns P(k), the share of the nodes that have degree k."""
    params, degrees = topology.params, range(1, topology.nodes)
    if topology.kind == "ba":
        m = params["m"]
        return {k: 2 * m * (m + 1) / (k * (k + 1) * (k + 2)) for k in degrees if k >= m}
    mean = mean_degree(topology)
    if topology.kind == "er":
        return {k: poisson(k, mean) for k in degrees}
    a, b, rho = params["a"], params["b"], params["rho"]
    inner = (a - 2 * rho) * (b - 2 * rho) / (a * b)
    return {
        k: inner * poisson(k, mean) + (1 - inner) * poisson_near_border(k, mean)
        for k in degrees
    }


def reliability(topology: Topology, shares: ByDegree, forward: ByDegree) -> float:
    """Equation 1, over the degrees that have a chance p(k) in forward."""
    logs = (shares[k] * math.log1p(-((1 - p) ** k)) for k, p in forward.items())
    return math.exp(topology.nodes * sum(logs))


def forward_on_ba(topology: Topology, fanout: float) -> ByDegree:
    """Lemmas 4 and 5, which give p(k) for the least degree alone."""
    n, m = topology.nodes, int(topology.params["m"])

    def keeps_least_degree(birth: int) -> float:
        return math.prod((1 - 1 / (2 * t)) ** m for t in range(birth + 1, n + 1))

    births = range(int(topology.params["m0"]), n + 1)
    growth = sum(math.sqrt(n / birth) * keeps_least_degree(birth) for birth in births)
    growth /= 2 * n / (m + 2)  # the nodes of least degree
    chances = (
        (m + 1) / (j * (j + 1)) * min(fanout / (j * growth), 1) for j in range(m + 1, n)
    )
    return {m: sum(chances)}


def forward_by_fanout(topology: Topology, fanout: float, messages: float) -> ByDegree:
    """Returns p(k) for ff and pisb."""
    if topology.kind == "ba":
        return forward_on_ba(topology, fanout)
    mean, degrees = mean_degree(topology), range(1, topology.nodes)
    if topology.kind == "er":
        return dict.fromkeys(degrees, messages / mean)  # Lemma 2

    def neighbour_degree(k: int) -> float:
        return 1 + (k - 1) * RGG_CLUSTERING + (mean - 1) * (1 - RGG_CLUSTERING)

    return {k: min(messages / neighbour_degree(k), 1) for k in degrees}  # Lemma 3


def predict(
    topology: Topology, shares: ByDegree, protocol: str, c: float
) -> tuple[float, float]:
    """Returns reliability, and messages per node."""
    if protocol in ("pe", "pine"):
        forward = {k: c if protocol == "pe" else min(c / k, 1) for k in shares}
        messages = sum(shares[k] * k * forward[k] for k in shares)  # Equation 2
    else:
        messages = sum(shares[k] * min(c, k) for k in shares)
        forward = forward_by_fanout(topology, c, messages)
    return reliability(topology, shares, forward), messages


def main() -> None:
    print("topology", "protocol", "param", "reliability", "messages", sep="\t")
    for name, points in POINTS.items():
        topology = Topology(name)
        shares = degree_shares(topology)
        for protocol, param in points:
            results = [f"{x:.6f}" for x in predict(topology, shares, protocol, param)]
            print(name, protocol, param, *results, sep="\t")


if __name__ == "__main__":
    main()
