import os
import pty
import signal
import subprocess
import sys
import termios
import time
import warnings
from contextlib import suppress
from pathlib import Path

import networkx as nx
import psutil
import pytest

import hearsay

ENDLESS = """
import hearsay, psutil
try:
    hearsay.sweep("grid:w=30,h=30", "pe=0.9", trials=10**11, threads=1, out="run"{})
except KeyboardInterrupt:
    print("interrupted, with children", psutil.Process().children())
"""


@pytest.fixture
def start():
    """Start a script in a process group of its own, which ends with the test."""
    started = []

    def start(script, stderr=subprocess.PIPE):
        command = [sys.executable, "-c", script]
        started.append(
            subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=stderr, start_new_session=True
            )
        )
        return started[-1]

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def read_until(descriptor, text):
    seen = b""
    while text not in seen:
        more = os.read(descriptor, 1000)
        assert more, seen
        seen += more
    return seen


def wait_for_trials(python):
    read_until(python.stderr.fileno(), b" left")


def saved_trials():
    return any(file.stat().st_size for file in Path("run/tallies").glob("*.partial"))


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to Python", "to all"])
def test_ctrl_c_stops_the_run_and_saves_it(start, send):
    python = start(ENDLESS.format(", progress=True"))
    wait_for_trials(python)
    send(python.pid, signal.SIGINT)
    output, _ = python.communicate(timeout=20)
    assert output == b"interrupted, with children []\n"
    assert saved_trials()


def test_the_run_does_not_outlive_a_killed_python(start):
    python = start(ENDLESS.format(", progress=True"))
    wait_for_trials(python)
    (binary,) = psutil.Process(python.pid).children()
    python.kill()
    deadline = time.monotonic() + 20
    with suppress(psutil.NoSuchProcess):
        while binary.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.02)
    assert saved_trials()


def test_a_killed_binary_is_a_runtime_error(start):
    python = start(ENDLESS.format(", progress=True"))
    wait_for_trials(python)
    (binary,) = psutil.Process(python.pid).children()
    binary.kill()
    _, errors = python.communicate(timeout=20)
    assert b"RuntimeError" in errors
    assert b"was killed by signal 9" in errors


def test_a_terminal_shows_progress(start):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    start(ENDLESS.format(""), stderr=terminal)
    os.close(terminal)
    assert b"0/1 points" in read_until(screen, b" left")
    os.close(screen)


def test_a_warning_that_is_an_error_stops_the_run():
    graph = nx.Graph([(0, 0), (0, 1)])
    with warnings.catch_warnings(), pytest.raises(hearsay.HearsayWarning, match="loop"):
        warnings.simplefilter("error")
        hearsay.sweep(graph, "pe=0.5", trials=10**11)
    assert psutil.Process().children() == []


def stand_in(monkeypatch, script):
    path = Path("stand-in").resolve()
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    monkeypatch.setenv("HEARSAY_BINARY", str(path))


def test_a_binary_that_reads_nothing_says_why(monkeypatch):
    stand_in(monkeypatch, "echo 'unknown command \"stream\"' >&2; exit 2")
    with pytest.raises(
        RuntimeError, match='exited with 2 .*\nunknown command "stream"'
    ):
        hearsay.sweep(nx.path_graph(50_000), "flood")  # more than a pipe holds


def test_a_missing_binary_is_named(monkeypatch):
    monkeypatch.setenv("HEARSAY_BINARY", "/no/hearsay")
    with pytest.raises(RuntimeError, match="cannot start /no/hearsay"):
        hearsay.sweep("grid:w=2,h=2", "flood")


def test_a_log_gets_no_bar_and_later_events_are_ignored(monkeypatch, capfd):
    events = [
        '{"event": "progress", "share": 0.5, "text": "half"}',
        '{"event": "of a later release"}',
        '{"event": "table", "table": "results", "columns": ["a"], "node_columns": []}',
        '{"event": "row", "table": "results", "cells": [1], "later": 1}',
        '{"event": "end", "status": 0, "message": ""}',
    ]
    stand_in(monkeypatch, "\n".join(f"echo '{event}'" for event in events))
    assert hearsay.sweep("grid:w=2,h=2", "flood")["a"].tolist() == [1]
    assert capfd.readouterr() == ("", "")
