import pytest

from hearsay._messages import with_keywords

KINDS = {
    "flood-hops": "VALUES",
    "delay": "TIME",
    "protocol": "stringArray",
    "source": "ID",
    "directed": "bool",
}


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("use --flood-hops 0.", "use flood_hops=0."),
        ("with --flood-hops above 1", "with `flood_hops` above 1"),
        ("(--directed keeps them)", "(directed=True keeps them)"),
        ("give --directed --delay 5ms, or", "give directed=True delay='5ms', or"),
        ("--delay soon: no time", "delay='soon': no time"),
        ("--delay 'f(1, 2)': no time", "delay='f(1, 2)': no time"),
        ("add --protocol eth to run it", "add protocol='eth' to run it"),
        ("repeat --protocol for each", "repeat `protocol` for each"),
        ('--source "--delay 1": no', 'source="--delay 1": no'),
        ('no node "--directed"', None),
        ("a container's --gpus all", None),
        ("run `hearsay graph info --directed`", None),
        ("resume it with: hearsay tune --protocol pe --directed", None),
    ],
)
def test_flags_become_keywords_but_not_in_commands_or_quotes(message, expected):
    assert with_keywords(message, KINDS) == (expected or message)
