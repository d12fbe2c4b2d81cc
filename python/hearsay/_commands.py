"""The functions that users call."""

import os

from ._inputs import Inputs
from ._options import Option, encode_options
from ._results import Results
from ._stream import Request, serve
from ._tables import Tables


def sweep(
    graph: object = None,
    protocol: Option = None,
    *,
    source: object = None,
    report: bool | None = None,
    progress: bool | None = None,
    **options: Option,
) -> Results:
    """Simulate every point of a grid, and return a row for each.

    Args:
        graph: A NetworkX or igraph graph, a SciPy sparse matrix, a DataFrame of edges,
            a path, or a generator such as "er:n=1000,p=0.014". A list gives several,
            and a dict names those that are objects.
        protocol: Such as "pine=4:12:0.5", ["pe=0.5", "flood"], {"pine": [6, 9]} or
            {"gossipsub": {"d": [4, 8]}}.
        source: A node that starts every trial, or a list of them.
        report: Whether to make `Results.report`. By default, a run with `out` does.
        progress: Whether to show a bar. By default, a terminal and a notebook do.
        **options: The flags of `hearsay sweep`, such as `trials=10**6`, `loss=[0, 0.1]`
            or `out="run"`. A list or an array is an axis of the grid.
            `per_node=True` fills `Results.per_node`, and `cuts=True` `Results.cuts`.

    Raises:
        ValueError: The input is bad.
        RuntimeError: The run failed, as on a full disk.
    """
    options["protocol"] = protocol
    return _simulate("sweep", graph, source, options, report=report, progress=progress)


def tune(
    graph: object = None,
    protocol: Option = None,
    *,
    source: object = None,
    report: bool | None = None,
    progress: bool | None = None,
    **options: Option,
) -> Results:
    """Find each protocol's cheapest setting for a target, and return the best first.

    The arguments are those of `sweep`, with the flags of `hearsay tune`, such as
    `reliability=0.999` or `failure_rate=1e-9`. It raises RuntimeError if no protocol
    can meet the target.
    """
    options["protocol"] = protocol
    return _simulate("tune", graph, source, options, report=report, progress=progress)


def model(
    graph: object = None,
    protocol: Option = None,
    *,
    source: object = None,
    **options: Option,
) -> Results:
    """Predict every point of a grid, without simulating.

    The arguments are those of `sweep`, with the flags of `hearsay model`.
    """
    options["protocol"] = protocol
    return _simulate("model", graph, source, options, report=False, progress=False)


def load(
    folder: str | os.PathLike[str],
    graph: object = None,
    *,
    report: bool = True,
    **options: Option,
) -> Results:
    """Return the results in a run folder, which may still be running.

    Args:
        folder: What a sweep or a tuning was given as `out`.
        graph: The graph that the run was given, to get its own node objects back.
            Without it they are text.
        report: Whether to make `Results.report`.
        **options: `per_node=True` and `cuts=True` fill those tables, if the run kept them.
    """
    inputs = Inputs(graph, {"columns": options.pop("columns", None)})
    encoded = encode_options({**options, "folder": folder})
    return _collect(Request("load", encoded, report=report), inputs, progress=False)


def _simulate(
    command: str,
    graph: object,
    source: object,
    options: dict[str, Option],
    *,
    report: bool | None,
    progress: bool | None,
) -> Results:
    inputs = Inputs(graph, options)
    encoded = encode_options(inputs.other_options)
    if graph is not None:
        encoded["graph"] = inputs.names
    if source is not None:
        encoded["source"] = inputs.source_ids(source)
    if report is None:
        report = "out" in encoded
    request = Request(command, encoded, inputs.pack(), report)
    return _collect(request, inputs, progress=progress)


def _collect(request: Request, inputs: Inputs, *, progress: bool | None) -> Results:
    tables = Tables(inputs.node_finder)
    notes = serve(request, tables.add, progress=progress)
    return tables.results(notes)
