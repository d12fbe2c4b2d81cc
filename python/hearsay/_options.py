"""Writes Python values as the command line would have them.

The binary knows which flags there are and checks their values, so none is listed here.
"""

import datetime
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

Scalar: TypeAlias = str | float | np.generic | datetime.timedelta | os.PathLike[str]
Option: TypeAlias = Scalar | Iterable[Any] | None
Encoded: TypeAlias = dict[str, bool | list[str]]


def generator(kind: str, /, **parameters: Option) -> str:
    """Write a generator whose parameters may be lists or arrays.

    >>> generator("er", n=[1000, 2000], p=0.014)
    'er:n=1000,2000,p=0.014'
    """
    return _with_parameters(kind, parameters)


def encode_options(options: Mapping[str, Option]) -> Encoded:
    """Return the options by their flags' names. One that is None is left out."""
    encoded: Encoded = {}
    for keyword, value in options.items():
        flag = keyword.replace("_", "-")
        if isinstance(value, bool | np.bool_):
            encoded[flag] = bool(value)
        elif value is not None:
            encoded[flag] = _texts(keyword, value)
    return encoded


def as_text(value: str | os.PathLike[str]) -> str:
    """Expand ~/ as a shell would have."""
    text = os.fsdecode(value)
    return os.path.expanduser(text) if text.startswith(("~/", "~" + os.sep)) else text


def _texts(keyword: str, value: object) -> list[str]:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Mapping):
        return [_named(str(name), values) for name, values in value.items()]
    if isinstance(value, str | bytes | pd.DataFrame) or not isinstance(value, Iterable):
        return [_text(keyword, value)]
    texts = []
    for item in value:
        is_named = isinstance(item, Mapping)
        texts += _texts(keyword, item) if is_named else [_text(keyword, item)]
    # A set's order differs between runs.
    return sorted(texts) if isinstance(value, set | frozenset) else texts


def _named(name: str, values: object) -> str:
    """Write an item of {"flood": None, "pine": [6, 9], "gossipsub": {"d": 4}}."""
    if values is None:
        return name
    if isinstance(values, Mapping):
        return _with_parameters(name, values)
    return f"{name}={','.join(_texts(name, values))}"


def _with_parameters(name: str, parameters: Mapping[str, object]) -> str:
    given = [_named(key, v) for key, v in parameters.items() if v is not None]
    return f"{name}:{','.join(given)}" if given else name


def _text(keyword: str, value: object) -> str:
    match value:
        case str() | os.PathLike():
            return as_text(value)
        case None:
            return "none"
        case bool() | np.bool_():
            return "true" if value else "false"
        case datetime.timedelta() | np.timedelta64():
            return f"{pd.Timedelta(value) / pd.Timedelta(microseconds=1):.0f}us"
        case int() | float() | np.integer() | np.floating() | Decimal():
            # str gives the fewest digits that read back the same, for a float32 too.
            return str(value).removesuffix(".0")
        case numbers.Real():
            return str(float(value))
    raise ValueError(
        f"{keyword} takes text or numbers, alone or in a flat list or array,"
        f" not a {type(value).__name__}"
    )
