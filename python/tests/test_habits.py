"""Threads, Ctrl-C, notebooks and the command behave as Python's users expect."""

import base64
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import time

import nbclient
import nbformat
import pytest

import loopfront

ENDLESS = {"algorithm": "spga", "generations": 10**12, "time_limit": 60}


@pytest.fixture(autouse=True)
def hears_ctrl_c():
    """A shell's background job begins with it ignored."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


def test_other_threads_run_and_progress_can_stop_the_search(tiny):
    seen = []

    def follow(progress):
        seen.append((threading.current_thread(), progress.evaluations))
        if len(seen) == 3:
            assert progress.front[0] == (225, 60)
            progress.stop()

    with pytest.warns(loopfront.LoopfrontWarning, match="best front so far"):
        run = loopfront.explore(tiny, progress=follow, **ENDLESS)
    assert run.summary["stop_reason"] == "interrupted"
    assert {thread for thread, _ in seen} == {threading.main_thread()}
    assert seen[0][1] < seen[2][1]


def test_ctrl_c_raises_and_keeps_the_best_front(tiny):
    with pytest.raises(KeyboardInterrupt) as caught:
        loopfront.explore(tiny, progress=lambda _: os.kill(os.getpid(), signal.SIGINT), **ENDLESS)
    assert caught.value.run.front["cost"][0] == 225


def test_an_error_in_the_callback_ends_the_search(tiny):
    with pytest.raises(ZeroDivisionError):
        loopfront.explore(tiny, progress=lambda _: 1 / 0, **ENDLESS)
    for thread in threading.enumerate():
        if thread.name.startswith("loopfront"):
            thread.join(60)
            assert not thread.is_alive()


def cheapest(data):
    return loopfront.explore(data).front["cost"][0]


def test_the_child_of_a_fork_can_search(tiny):
    cheapest(tiny)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cheapest, [tiny]).get(60) == 225


def test_a_run_shows_its_front_and_names_stay_text(tiny):
    tiny["settings"].loc[0, "value"] = "<b>"
    run = loopfront.explore(tiny)
    for shown, words in [(run, "What faster delivery costs"), (run.pick(), "The network")]:
        [encoded] = re.findall(
            r'^<img src="data:image/svg\+xml;base64,([^"]*)"', shown._repr_html_()
        )
        picture = base64.b64decode(encoded).decode()
        assert words in picture and "<b>" not in picture


def test_the_command_works_with_its_exit_statuses(command, tmp_path):
    assert command("--version").stdout == f"loopfront {loopfront.__version__}\n"
    assert command("init", "network.xlsx").returncode == 0
    assert command("explore", "network.xlsx", "--generations", 2, "--out", "run").returncode == 0
    assert (tmp_path / "run/report.html").is_file()
    assert command("explore", "nothing", "--out", "run").returncode == 2
    assert command("explore", "network.xlsx", "--scale", "capacity=0.01", "-o", "x").returncode == 3


def test_ctrl_c_has_the_command_write_what_it_has(root, program, tmp_path):
    words = ["explore", root / "instances/tiny", "-a", "spga", "--time-limit", "50"]
    process = subprocess.Popen([program, *words, "--out", tmp_path / "new/run", "--quiet"])
    # The folder is tried just before the search starts.
    while process.poll() is None and not (tmp_path / "new").exists():
        time.sleep(0.05)
    time.sleep(1)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 0
    assert loopfront.load(tmp_path / "new/run").summary["stop_reason"] == "interrupted"


def test_the_command_starts_without_pandas():
    script = "import sys, loopfront.__main__; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_example_notebook_runs(root, tmp_path):
    notebook = nbformat.read(root / "python/example.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<img" in output.get("data", {}).get("text/html", "") for output in outputs) == 3
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    assert (tmp_path / "results/report.html").is_file()
