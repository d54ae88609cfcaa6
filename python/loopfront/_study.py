"""Comparing algorithms."""

from __future__ import annotations

import os
import pathlib
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, cast

from . import _native, _options
from ._errors import InputError, warn
from ._frames import Columns, Path, Table, frame_of, label, table_or_path
from ._instance import Data, Instance, native_of
from ._summary import Summary, picture
from ._work import Listener, watched

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Setup:
    """A study, as the native part takes it."""

    algorithms: list[str]
    runs: int
    options: str
    vary: list[tuple[str, list[str]]]
    fronts: list[tuple[str, Columns | str]]
    reading: list[tuple[str, str]]
    has_titles: bool


class Study:
    """Many runs with their statistics, from `compare`. Its frames have the columns of its files."""

    def __init__(self, folder: str, summary: Summary) -> None:
        self._folder = pathlib.Path(folder).absolute()
        self._summary = summary

    def _frame(self, name: str) -> pandas.DataFrame:
        return frame_of(name, (self._folder / name).read_bytes())

    @cached_property
    def summary(self) -> pandas.DataFrame:
        """For each instance and algorithm, the spread of every metric, as in `summary.csv`."""
        return self._frame("summary.csv")

    @cached_property
    def runs(self) -> pandas.DataFrame:
        """Each run's metrics, as in `runs.csv`."""
        return self._frame("runs.csv")

    @cached_property
    def tests(self) -> pandas.DataFrame:
        """The rank tests of each pair of algorithms, as in `tests.csv`."""
        return self._frame("tests.csv")

    @property
    def verdicts(self) -> list[str]:
        """What the tests show, in sentences."""
        return list(self._summary["verdicts"])

    def save(self, folder: Path) -> None:
        """Copies the study with its tables and charts to a new folder."""
        if os.path.lexists(folder) and not (os.path.isdir(folder) and not os.listdir(folder)):
            raise InputError(f"{os.fspath(folder)} already exists. Move it, or name another place.")
        shutil.copytree(self._folder, folder, dirs_exist_ok=True)

    def __repr__(self) -> str:
        return repr(self._summary)

    def _repr_html_(self) -> str:
        charts = sorted(self._folder.glob("*-fronts.svg"))
        return "".join(picture(chart.read_bytes(), chart.stem) for chart in charts)


def compare(
    instances: Data | Iterable[Data],
    *,
    algorithms: Iterable[str] = ("spga", "ipga"),
    runs: int = 10,
    vary: Mapping[str, Iterable[float | str]] | None = None,
    front: Mapping[str, Table | Path] | None = None,
    no_titles: bool = False,
    out: Path | None = None,
    progress: Listener | None = None,
    **options: Unpack[_options.Compare],
) -> Study:
    """Runs algorithms many times on equal budgets, and tests their differences.

    `instances` is one network or a list of them, each as for `explore`. `vary` is a grid such as
    `{"population": [100, 200]}`, and `front` adds other tools' points by name, as tables of `cost`
    and `delay`. The options of the search and of reading are those of `explore`.

    With `out`, each run is saved there as it ends, so the same call goes on after Ctrl-C.
    """
    _options.ensure_known(options, _options.Compare)
    setup = Setup(
        algorithms=algorithms.split(",") if isinstance(algorithms, str) else list(algorithms),
        runs=_options.count("runs", runs),
        options=_options.search_of(options),
        vary=[(name, [label(own) for own in values]) for name, values in (vary or {}).items()],
        fronts=[(name, table_or_path(name, table)) for name, table in (front or {}).items()],
        reading=_options.reading_of(options),
        has_titles=not no_titles,
    )
    listed = listed_of(instances)
    named = [(name_of(data, at), native_of(data, options)) for at, data in enumerate(listed, 1)]

    def conduct(folder: str) -> Study:
        summary = watched(lambda watch: _native.compare(named, setup, folder, watch), progress)
        warn(summary.notes)
        return Study(folder, Summary(summary))

    if out is not None:
        warn(filter(None, [_native.warning_about(os.fspath(out))]))
        return conduct(os.fspath(out))
    scratch = tempfile.mkdtemp(prefix="loopfront-")
    try:
        study = conduct(os.path.join(scratch, "study"))
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    weakref.finalize(study, shutil.rmtree, scratch, ignore_errors=True)
    return study


def listed_of(instances: Data | Iterable[Data]) -> list[Data]:
    if isinstance(instances, (str, os.PathLike, Mapping, Instance)):
        return [cast("Data", instances)]
    return list(instances)


def name_of(data: Data, number: int) -> str:
    """As the command names a path."""
    if not isinstance(data, (str, os.PathLike)):
        return f"instance {number}"
    path = pathlib.Path(os.path.abspath(data))
    return (
        path.stem
        if path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
        else path.name
    )
