"""Turns the attributes of nodes or links into columns of numbers or of text."""

import enum
import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
import pandas as pd

# A missing value is NaN or "".
Values: TypeAlias = npt.NDArray[np.float64] | list[str]

_NUMBER = (numbers.Real, np.bool_, Decimal)
# As in a file, a whole number of more digits is an id, which a float would round.
_LONGEST_NUMBER = 1e15
# This also ends a dict that holds itself.
_DEEPEST = 4


def columns_of(records: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    """Take a dict for each node or link, and return a list for each attribute."""
    keys: set[Any] = set().union(*filter(None, records))
    return {
        key: [record.get(key) for record in records] for key in sorted(keys, key=str)
    }


def from_columns(columns: Mapping[Any, Any], depth: int = 1) -> dict[str, Values]:
    """Take a list or a Series for each attribute. Nested dicts give names such as a.b."""
    converted: dict[str, Values] = {}
    for key, column in columns.items():
        if isinstance(column, pd.Series) and _holds_numbers(column):
            converted[str(key)] = column.to_numpy(np.float64, na_value=np.nan)
            continue
        values = list(column)
        kinds = set(map(type, values)) - {type(None)}
        if kinds == {dict} and depth < _DEEPEST:
            inner = columns_of([value or {} for value in values])
            nested = {f"{key}.{name}": inner[name] for name in inner}
            converted |= from_columns(nested, depth + 1)
        else:
            converted[str(key)] = _convert(values, kinds)
    return converted


def split_positions(columns: dict[Any, Any]) -> dict[Any, Any]:
    """Add x, y and perhaps z from `pos`, where NetworkX keeps them."""
    if "pos" not in columns or "x" in columns or "y" in columns:
        return columns
    points = [
        p if isinstance(p, tuple | list | np.ndarray) and np.ndim(p) == 1 else ()
        for p in columns["pos"]
    ]
    axes = "xyz"[: max(map(len, points), default=0)]
    coordinates = {
        axis: [point[i] if i < len(point) else None for point in points]
        for i, axis in enumerate(axes)
    }
    return coordinates | columns


def _holds_numbers(column: "pd.Series[Any]") -> bool:
    if column.dtype.kind in "iu":
        return not (column >= _LONGEST_NUMBER).any()
    return column.dtype.kind in "fb"


def _convert(values: list[Any], kinds: set[type]) -> Values:
    if all(issubclass(kind, _NUMBER) for kind in kinds):
        has_whole = any(issubclass(kind, numbers.Integral) for kind in kinds)
        if not (has_whole and any(map(_is_long_id, values))):
            return np.array(values, np.float64)
    if kinds == {str}:
        return [value or "" for value in values]
    return [_as_text(value) for value in values]


def _is_long_id(value: Any) -> bool:
    return bool(value and value >= _LONGEST_NUMBER and not isinstance(value, float))


def _as_text(value: object) -> str:
    if isinstance(value, enum.Enum):
        value = value.value
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, (str, *_NUMBER)):
        return str(value)
    # No expression can use a list or a shape, so it is not worth writing out.
    return f"<{type(value).__name__}>"
