"""Gives each node object the text by which the binary knows it.

The binary orders nodes by that text, so it decides a seed's numbers. It is what a file
of the graph would have, `str(node)`, unless that cannot tell the nodes apart.
"""

from collections import Counter
from collections.abc import Hashable

import numpy as np

_LONGEST = 16_000  # characters, of up to 4 of the 65,535 bytes that an id may have


def ids_of(nodes: list[Hashable]) -> list[str]:
    kinds = set(map(type, nodes))
    if kinds == {int}:
        return list(map(str, nodes))
    if any(isinstance(node, float | np.floating) and np.isnan(node) for node in nodes):
        raise ValueError("a node is NaN, which equals nothing: rename or remove it")
    ids = [_id_of(node, place) for place, node in enumerate(nodes)]
    if len(set(ids)) == len(ids):
        return ids
    # Such as 1 and "1".
    counts = Counter(ids)
    ids = [
        repr(text) if counts[text] > 1 and isinstance(node, str) else text
        for node, text in zip(nodes, ids, strict=True)
    ]
    taken: set[str] = set()
    for place in range(len(ids)):
        while ids[place] in taken:
            ids[place] += f"#{place}"
        taken.add(ids[place])
    return ids


def _id_of(node: Hashable, place: int) -> str:
    text = _stable_text(node)
    # An address differs between runs, and a seed's numbers must not.
    if not isinstance(node, str) and " at 0x" in text:
        return f"{type(node).__name__}#{place}"
    if not text.isascii():
        text = text.encode(errors="backslashreplace").decode()
    return text[:_LONGEST] or "''"


def _stable_text(node: Hashable) -> str:
    if isinstance(node, frozenset):  # whose order differs between runs
        return "{" + ", ".join(sorted(map(_stable_text, node))) + "}"
    if (
        isinstance(node, float) and node.is_integer()
    ):  # as pandas makes of a column of ints
        return str(int(node))
    return str(node)
