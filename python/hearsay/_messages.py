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


_KEPT_OR_FLAG = re.compile(
    r"""
    `hearsay[^`]*` | :\ hearsay\ [a-z]+\ --.*       # a command line
    | "(?:[^"\\]|\\.)*"                             # a user's text
    | (?<![\w-])--(?P<flag>[a-z][\w-]*)
      (?:\ (?!--)(?P<next>'[^']*' | "[^"]*" | [^\s;]*[^\s;:,.)]))?
    """,
    re.VERBOSE,
)
_LITERAL = re.compile(r"""-?\d+(\.\d+)?(e[-+]?\d+)?|".*"|'.*'""")
# The kinds of flag whose values are words, and the words after those that are no value.
_TAKES_WORDS = {"NAME", "stringArray"}
_PROSE = {"and", "for", "has", "is", "or", "takes", "to", "with"}


def with_keywords(message: str, kinds: Mapping[str, str]) -> str:
    """Write --flood-hops 0 as flood_hops=0. `kinds` says what each flag takes."""

    def keyword(match: re.Match[str]) -> str:
        flag, word = match["flag"], match["next"]
        if flag not in kinds:
            return match[0]
        name = flag.replace("-", "_")
        rest = f" {word}" if word else ""
        if kinds[flag] == "bool":
            return f"{name}=True{rest}"
        if word and _LITERAL.fullmatch(word):
            return f"{name}={word}"
        is_name = kinds[flag] in _TAKES_WORDS and word not in _PROSE
        before_colon = message.startswith(":", match.end())
        if word and (is_name or before_colon or re.search(r"[=\d]", word)):
            return f"{name}={word!r}"
        return f"`{name}`{rest}"

    # How a graph was handed over means nothing to its owner.
    message = re.sub(r"\bpacked, (?=\d+ node)", "", message)
    return _KEPT_OR_FLAG.sub(keyword, message)
