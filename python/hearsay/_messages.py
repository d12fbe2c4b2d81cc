"""Turns the binary's notes into warnings, and its flags into keywords."""

import inspect
import re
import warnings
from collections.abc import Mapping


class HearsayWarning(UserWarning):
    """A note on a result that is right but could mislead, or on a graph as read."""


def warn(text: str) -> None:
    """Warn at the line that called this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, HearsayWarning, stacklevel=level)


_QUOTED_OR_FLAG = re.compile(
    r"""
    `hearsay[^`]*` | :\ hearsay\ [a-z]+\ --.* | "(?:[^"\\]|\\.)*"  # stay as they are
    | (?<![\w-])--(?P<flag>[a-z][\w-]*)
      (?:\ (?:
          (?P<literal>-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?=[:;,.)]?(?:\s|$)) | '[^']*' | "[^"]*")
        | (?P<word>[^\s;]*[=\d][^\s;]*?(?=[:;,)]?(?:\s|$)) | [^\s:]+(?=:\ ))
      ))?
    """,
    re.VERBOSE,
)


def with_keywords(message: str, kinds: Mapping[str, str]) -> str:
    """Write --flood-hops 0 as flood_hops=0. `kinds` says what each flag takes."""

    def keyword(match: re.Match[str]) -> str:
        flag = match["flag"]
        if flag not in kinds:
            return match[0]
        name = flag.replace("-", "_")
        if kinds[flag] == "bool":
            return f"{name}=True{match[0].removeprefix('--' + flag)}"
        if match["literal"]:
            return f"{name}={match['literal']}"
        if match["word"]:
            return f"{name}={match['word']!r}"
        return f"`{name}`"

    # How a graph was handed over means nothing to its owner.
    message = re.sub(r"\bpacked, (?=\d+ node)", "", message)
    return _QUOTED_OR_FLAG.sub(keyword, message)
