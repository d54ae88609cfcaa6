"""In `tiny`, North alone costs 225 with a delay of 60, South alone 355 with 20, and both 415 with none."""

import functools
import pathlib
import subprocess
import sys

import pandas
import pytest

ROOT = pathlib.Path(__file__).parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def read_csv():
    """Exactly, which older versions of pandas must be asked for."""
    is_old = tuple(map(int, pandas.__version__.split(".")[:2])) < (3, 1)
    return functools.partial(pandas.read_csv, **{"float_precision": "round_trip"} if is_old else {})


@pytest.fixture
def tables(read_csv):
    def of(name):
        files = (ROOT / "instances" / name).glob("*.csv")
        return {file.stem: read_csv(file) for file in files}

    return of


@pytest.fixture
def tiny(tables):
    return tables("tiny")


@pytest.fixture
def program():
    """The command that the wheel has installed."""
    return pathlib.Path(sys.executable).with_name("loopfront")


@pytest.fixture
def command(program, tmp_path):
    def run(*words):
        line = [program, *map(str, words)]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=False)

    return run
