"""Writes a graph in the packed format of docs/internals/stream.md."""

import json
from dataclasses import dataclass

import numpy as np

from ._attributes import Values
from ._networks import Network

_MARK = b"\0hearsay graph 1\n"


@dataclass(frozen=True)
class PackedGraph:
    name: str
    parts: list[bytes]
    directed: bool


def pack(network: Network, ids: list[str]) -> list[bytes]:
    header = {
        "nodes": len(ids),
        "links": len(network.ends),
        "direction": network.direction,
        "node_attributes": _describe(network.node_values),
        "link_attributes": _describe(network.link_values),
    }
    parts = [_MARK, json.dumps(header).encode(), b"\n"]
    for values in [ids, *network.node_values.values(), *network.link_values.values()]:
        parts += _pack_values(values)
    return [*parts, network.ends.astype("<u4", copy=False).tobytes()]


def _describe(attributes: dict[str, Values]) -> list[dict[str, object]]:
    return [
        {"name": name, "text": isinstance(values, list)}
        for name, values in attributes.items()
    ]


def _pack_values(values: Values) -> list[bytes]:
    if not isinstance(values, list):
        return [values.astype("<f8", copy=False).tobytes()]
    joined = "".join(values)
    if joined.isascii():  # a character is a byte, so one pass encodes all
        return [_lengths(values), joined.encode()]
    encoded = [text.encode(errors="backslashreplace") for text in values]
    return [_lengths(encoded), b"".join(encoded)]


def _lengths(texts: list[str] | list[bytes]) -> bytes:
    return np.fromiter(map(len, texts), "<u4", len(texts)).tobytes()
