import datetime
import logging
import pickle
import re
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import BINARY, assert_same_numbers, command_line, ignores_notes

import hearsay

ER = "er:n=200,degree=12"
SMALL = {"graphs": 4, "trials": 100}
SMALL_FLAGS = ["--graphs=4", "--trials=100"]


@ignores_notes
def test_lists_and_arrays_are_axes():
    results = hearsay.sweep(
        hearsay.generator("er", n=np.array([100, 200]), degree=12),
        protocol={"pine": range(6, 8), "flood": None},
        loss=np.array([0, 0.1], np.float32),
        ttl=[3, None],
        flood_hops=np.int64(0),
        seed=2**64 - 1,
        **SMALL,
    )
    flags = "--graph er:n=100,200,degree=12 --protocol pine=6,7 --protocol flood"
    flags += f" --loss 0,0.1 --ttl 3,none --flood-hops 0 --seed {2**64 - 1}"
    assert_same_numbers(results, command_line("sweep", *flags.split(), *SMALL_FLAGS))
    assert results["n"].tolist() == [100] * 12 + [200] * 12
    assert set(results["degree"]) == {12}


@ignores_notes
def test_columns_are_numeric_and_do_not_depend_on_the_results():
    sure, hopeless = (hearsay.sweep("grid:w=9,h=9", p) for p in ["pe=1", "pe=0"])
    assert list(sure.columns) == list(hopeless.columns)
    others = set(sure.columns) - set(sure.select_dtypes("number").columns)
    assert others == {"graph", "protocol", "model", "coverage_by_hop"}
    assert (sure["reliability"].dtype, sure["failures"].dtype) == (float, np.int64)
    assert hopeless["latency_complete"].isna().all()
    assert not {"ttl", "delay", "ms_p99"} & set(sure.columns)


@ignores_notes
def test_timed_values_become_numbers():
    results = hearsay.sweep(
        "kout:n=60,k=8",
        {"gossipsub": {"d": [4, 6], "heartbeat": "700ms"}},
        delay=["250us", "uniform(1ms,9ms)"],
        deadline=datetime.timedelta(seconds=1.5),
        size="2KiB",
        uplink="20Mbit",
        cancel=3,
        graphs=2,
        trials=10,
    )
    assert results["param_d"].tolist() == [4, 4, 6, 6]
    assert results["delay_ms"].fillna(-1).tolist() == [0.25, -1, 0.25, -1]
    constant = {"k": 8, "param_heartbeat_ms": 700, "deadline_ms": 1500, "cancel": 3}
    constant |= {"size_bytes": 2048, "uplink_bps": 20e6}
    assert results.loc[0, list(constant)].to_dict() == constant
    assert results["ms_p99"].gt(0).all()


@ignores_notes
def test_model_keeps_the_digits_of_tiny_rates():
    results = hearsay.model("er:n=1e6,degree=90", "pine=20,45")
    flags = ["--graph=er:n=1e6,degree=90", "--protocol=pine=20,45"]
    assert_same_numbers(results, command_line("model", *flags))
    assert 0 < results["model_failure"][1] < 1e-12


@ignores_notes
def test_a_tuning_is_the_command_lines_and_loads():
    results = hearsay.tune(ER, ["pine", "ff"], reliability=0.9, out=Path("run"))
    flags = [f"--graph={ER}", "--protocol=pine", "--protocol=ff", "--reliability=0.9"]
    expected = command_line("tune", *flags)
    assert_same_numbers(results, expected)
    assert "tuning for a reliability of 0.9" in results.report.html

    loaded = hearsay.load("run")
    in_both = pd.DataFrame(results).drop(columns="coverage_by_hop")
    pd.testing.assert_frame_equal(pd.DataFrame(loaded), in_both, check_like=True)
    assert "tuning for a reliability of 0.9" in loaded.report.html

    Path("run/results.csv").unlink()
    with pytest.raises(
        ValueError, match="no results yet; resume it with: hearsay tune --"
    ):
        hearsay.load("run")


@ignores_notes
def test_a_hopeless_tuning_is_a_runtime_error():
    with pytest.raises(RuntimeError, match="0.99"):
        hearsay.tune("grid:w=5,h=5", "pe", reliability=0.99, loss=0.9)


@ignores_notes
def test_load_gives_what_the_run_gave_and_writes_nothing():
    graph = nx.grid_2d_graph(4, 4)
    results = hearsay.sweep(graph, "pe=0.6,0.8", per_node=True, out="run")
    files = {file: file.stat().st_mtime_ns for file in Path("run").rglob("*")}
    loaded = hearsay.load("run", graph, per_node=True)
    assert files == {file: file.stat().st_mtime_ns for file in Path("run").rglob("*")}
    pd.testing.assert_frame_equal(loaded, results)
    pd.testing.assert_frame_equal(loaded.per_node, results.per_node)
    assert_same_numbers(loaded, pd.read_csv("run/results.csv"))

    assert "(0, 0)" in set(hearsay.load("run", per_node=True).per_node["id"])
    with pytest.raises(ValueError, match="give `graph` as the run had it"):
        hearsay.load("run", nx.path_graph(3), per_node=True)


@ignores_notes
def test_load_says_what_a_folder_lacks():
    hearsay.sweep(ER, "pine=5,6,7,8", shard="0/2", out="run", **SMALL)
    with pytest.warns(hearsay.HearsayWarning, match="the run is partial"):
        partial = hearsay.load("run")
    assert len(partial) == 2
    assert "Partial run: 2 of 4 points" in partial.report.html
    with pytest.raises(ValueError, match="lacks per-node totals"):
        hearsay.load("run", per_node=True)
    with pytest.raises(ValueError, match="nowhere is not a folder"):
        hearsay.load("nowhere")


@ignores_notes
def test_per_node_is_the_command_lines_file():
    results = hearsay.sweep("grid:w=5,h=4", "pe=0.6,0.8", per_node="nodes.csv")
    nodes = results.per_node
    written = pd.read_csv("nodes.csv")
    assert_same_numbers(nodes, written[written.columns.intersection(nodes.columns)])
    assert {"id", "miss_rate", "misses"} <= set(nodes.columns)
    assert nodes["id"].dtype == np.int64
    assert nodes["param"].tolist() == results["param"][nodes["point"]].tolist()


@ignores_notes
def test_long_tables_are_joined_from_their_parts(monkeypatch):
    def run():
        graphs = [nx.path_graph("abc"), "grid:w=2,h=2"]
        return hearsay.sweep(graphs, "pe=0.5", ttl=[None, 2], per_node=True)

    whole = run()
    monkeypatch.setattr(hearsay._tables, "_ROWS_AT_A_TIME", 2)
    parts = run()
    for ours, expected in (parts, whole), (parts.per_node, whole.per_node):
        pd.testing.assert_frame_equal(ours, expected, check_like=True)


@ignores_notes
def test_a_nodes_degree_is_not_its_generators():
    nodes = hearsay.sweep(ER, "flood", graphs=1, per_node=True).per_node
    assert nodes["degree"].nunique() > 5


@ignores_notes
def test_results_are_a_data_frame_that_keeps_its_extras():
    results = hearsay.sweep("grid:w=3,h=3", "pe=0.5", per_node=True, report=True)
    assert type(results.query("param > 0")) is pd.DataFrame
    assert len(pd.concat([results, results])) == 2
    again = pickle.loads(pickle.dumps(results))
    pd.testing.assert_frame_equal(again.per_node, results.per_node)
    assert again.report == results.report

    plain = hearsay.sweep("grid:w=3,h=3", "pe=0.5")
    with pytest.raises(AttributeError, match="per_node=True"):
        _ = plain.per_node
    with pytest.raises(AttributeError, match="report=True"):
        _ = plain.report


@ignores_notes
def test_a_report_keeps_a_users_text_as_text():
    name = '"><script>alert(1)</script>'
    report = hearsay.sweep({name: nx.cycle_graph(9)}, "flood", report=True).report
    assert "alert(1)" in report.html
    assert "<script" not in report.html
    assert re.findall("<[^>]*>", report._repr_html_())[1:] == ["</iframe>"]


def test_notes_are_warnings_at_the_callers_line(caplog):
    caplog.set_level(logging.INFO, "hearsay")
    with pytest.warns(hearsay.HearsayWarning) as caught:
        results = hearsay.sweep(nx.complete_graph(30), "ff=3", out="run")
    (warning,) = caught
    assert warning.filename == __file__
    assert str(warning.message).endswith("use flood_hops=0")
    assert results.notes == [str(warning.message)]
    assert "the source&#39;s flood" in results.report.html
    assert [m.split()[0] for m in caplog.messages] == ["graph:", "wrote"]


def test_a_resumed_run_warns_of_nothing():
    first, second = (hearsay.sweep(ER, "pine=5", out="run", **SMALL) for _ in range(2))
    pd.testing.assert_frame_equal(first, second)


def test_a_dry_run_is_a_row():
    (forecast,) = hearsay.sweep(ER, "pine=5,6", dry_run=True, **SMALL).itertuples()
    assert (forecast.points, forecast.trials) == (2, 800)


@ignores_notes
def test_a_config_file_fills_in_keywords():
    Path("grid.toml").write_text(f'graph = "{ER}"\nloss = [0, 0.1]\nformat = "csv"')
    results = hearsay.sweep(protocol="flood", config="grid.toml", **SMALL)
    assert results["loss"].tolist() == [0, 0.1]


@pytest.mark.parametrize("command", ["sweep", "tune", "model"])
def test_every_flag_is_a_keyword(command):
    usage = subprocess.check_output([BINARY, command, "--help"], text=True)
    own_flags = usage.split("\nFlags:")[1].split("Global Flags:")[0]
    flags = set(re.findall(r"^ +--([a-z-]+)", own_flags, re.MULTILINE)) - {"format"}
    assert len(flags) > 30
    for flag in flags - {"graph"}:
        # No flag takes an empty list, so the refusal shows that it was recognised.
        keyword = flag.replace("-", "_")
        with pytest.raises(ValueError, match=f"{keyword}.* has an empty list"):
            getattr(hearsay, command)(ER, **{keyword: []})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loss": 5}, "loss=5: "),
        ({"loss": float("nan")}, "loss='nan': \"nan\" is not a number"),
        ({"lsos": 0}, "sweep has no option `lsos` .did you mean `loss`"),
        ({"format": "csv"}, "sweep has no option"),
        ({"seed": [1, 2]}, "`seed` takes one value"),
        ({"trials": 0.5}, "trials=0.5: give one whole number"),
        ({"directed": "no"}, "is a switch"),
        ({"out": True}, "`out` takes a value"),
        ({"loss": np.zeros((2, 2))}, "loss takes text or numbers"),
        ({"loss": object()}, "not a object"),
        ({"protocol": "pien=3"}, "protocol='pien=3': .*did you mean .?pine"),
        ({"protocol": None}, "protocol"),
        ({"graph": None}, "no graph given"),
        ({"graph": "missing.edges"}, "missing.edges: cannot open the file"),
        ({"graph": "-"}, "a request cannot read it"),
        ({"graph": "er:n=1000,p=0.001"}, "largest_component=True, or"),
        ({"source": 200}, "numbered from 0 to 199"),
        ({"per_node": True}, "or graphs=1"),
    ],
)
def test_bad_input_is_a_value_error_in_terms_of_keywords(options, message):
    with pytest.raises(ValueError, match=message):
        hearsay.sweep(**{"graph": ER, "protocol": "flood", **options})


@ignores_notes
def test_a_tilde_is_home_but_not_in_a_node(monkeypatch):
    monkeypatch.setenv("HOME", str(Path("home").resolve()))
    Path("home").mkdir()
    Path("home/g.edges").write_text("~/a b\n")
    hearsay.sweep("~/g.edges", "flood", source="~/a", out=Path("~/run"))
    assert len(hearsay.load("~/run")) == 1
    assert [file.name for file in Path().iterdir()] == ["home"]


@ignores_notes
def test_no_shell_sees_the_text():
    name = "--a b; $(touch hit) 'é\".edges"
    Path(name).write_text("0 1\n1 2\n")
    assert hearsay.sweep(Path(name), "flood")["graph"][0] == name
    assert [file.name for file in Path().iterdir()] == [name]
