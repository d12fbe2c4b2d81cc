"""Runs `hearsay stream`, whose protocol docs/internals/stream.md specifies."""

import json
import logging
import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import IO, Any, TypeAlias

from ._binary import find_binary
from ._messages import warn, with_keywords
from ._options import Encoded
from ._packed import PackedGraph
from ._progress import Progress

VERSION = 1
# How long a run that is told to stop may take to save its progress.
_SECONDS_TO_STOP = 30
_BAD_INPUT, _INTERRUPTED = 2, 130

Event: TypeAlias = dict[str, Any]

_log = logging.getLogger("hearsay")


@dataclass(frozen=True)
class Request:
    command: str
    options: Encoded
    graphs: list[PackedGraph] = field(default_factory=list)
    report: bool = False

    def write(self, pipe: IO[bytes]) -> None:
        graphs = [
            {"name": g.name, "bytes": sum(map(len, g.parts)), "directed": g.directed}
            for g in self.graphs
        ]
        line = {"version": VERSION, "watch": True, **vars(self), "graphs": graphs}
        _write(pipe, json.dumps(line).encode() + b"\n")
        for graph in self.graphs:
            for part in graph.parts:
                _write(pipe, part)


def _write(pipe: IO[bytes], data: bytes) -> None:
    """Bypass the buffer, whose leftovers would fail again when the pipe is closed."""
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(pipe.fileno(), rest) :]


def serve(
    request: Request, take: Callable[[Event], None], *, progress: bool | None
) -> list[str]:
    """Run a request, give `take` the events that hold results, and return the notes."""
    bar = Progress(progress)
    # An option that the command lacks is named in a message too.
    kinds = dict.fromkeys(request.options, "")
    notes: list[str] = []
    with _running(request) as events:
        try:
            for event in events:
                match event["event"]:
                    case "start":
                        kinds |= event["options"]
                    case "progress":
                        bar.show(event["share"], event["text"])
                    case "info":
                        _log.info("%s", with_keywords(event["text"], kinds))
                    case "warning":
                        bar.clear()
                        text = event["text"].removeprefix("warning: ")
                        notes.append(with_keywords(text, kinds))
                        warn(notes[-1])
                    case "end":
                        _check(event["status"], with_keywords(event["message"], kinds))
                    case _:
                        take(event)
        finally:
            bar.clear()
    return notes


def _check(status: int, message: str) -> None:
    if status == _BAD_INPUT:
        raise ValueError(message)
    if status == _INTERRUPTED:
        raise KeyboardInterrupt
    if status != 0:
        raise RuntimeError(message)


@contextmanager
def _running(request: Request) -> Iterator[Iterator[Event]]:
    """Start the binary, and see that it has gone however the block is left."""
    binary = find_binary()
    try:
        process = subprocess.Popen(
            [binary, "stream"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # With one pipe to read, neither side can wait for the other for ever.
            stderr=subprocess.STDOUT,
        )
    except OSError as error:
        raise RuntimeError(f"cannot start {binary}: {error}") from error
    try:
        assert process.stdin is not None
        # If the binary has left already, its events say why.
        with suppress(OSError):
            request.write(process.stdin)
        yield _events(process, binary)
    finally:
        _stop(process)


def _events(process: subprocess.Popen[bytes], binary: str) -> Iterator[Event]:
    """Yield those up to the last, "end"."""
    assert process.stdout is not None
    stray = []
    for line in process.stdout:
        if not (line.startswith(b"{") and line.endswith(b"}\n")):
            stray.append(line)
            continue
        event = json.loads(line.decode())
        yield event
        if event["event"] == "end":
            return
    status = process.wait()
    cause = f"was killed by signal {-status}" if status < 0 else f"exited with {status}"
    said = b"".join(stray[:40]).decode(errors="replace")
    raise RuntimeError(f"{binary} {cause} before the run's end\n{said}".strip())


def _stop(process: subprocess.Popen[bytes]) -> None:
    try:
        # Any further input stops a run, on every system. The end of input alone
        # would not come while a forked copy of this process holds the pipe.
        process.communicate(b"\n", timeout=_SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        pass
    finally:  # after a second Ctrl-C too
        process.kill()
        process.wait()
