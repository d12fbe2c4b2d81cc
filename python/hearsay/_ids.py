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
    ids = list(map(str, nodes))
    if kinds == {int}:
        return ids
    if not (kinds <= {int, str, tuple} and _are_plain(ids)):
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


def _are_plain(ids: list[str]) -> bool:
    """Whether `_id_of` would change none. This is many times faster than asking it."""
    joined = " ".join(ids)
    stable = " at 0x" not in joined and "frozenset(" not in joined
    return stable and joined.isascii() and all(ids) and max(map(len, ids)) <= _LONGEST


def _id_of(node: Hashable, place: int) -> str:
    if isinstance(node, float | np.floating) and np.isnan(node):
        raise ValueError("a node is NaN, which equals nothing: rename or remove it")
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
    if isinstance(node, tuple) and "frozenset(" in str(node):
        return "(" + ", ".join(map(_stable_text, node)) + ")"
    # pandas makes floats of whole numbers that stand beside a missing value.
    if isinstance(node, float) and node.is_integer():
        return str(int(node))
    return str(node)
