"""Reading, drawing and checking a network."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native, _options
from ._errors import InputError, warn
from ._frames import Path, Table, columns_of, frame_of
from ._summary import Summary
from ._work import watched

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

# Each family's options, with their defaults.
FAMILIES: dict[str, dict[str, float | None]] = {
    "mehrbod": {"scenario": None, "headroom": 2.0},
    "behmanesh": {"problem": None, "headroom": 2.0},
    "wang-hsu": {"problem": None},
    "geographic": {"customers": 100, "sites": 40, "products": 3, "periods": 3},
    "seasonal": {"customers": 100, "sites": 40, "products": 3, "periods": 12},
}


class Instance:
    """A validated network, from `read` or `generate`. It will do wherever tables are wanted."""

    def __init__(self, native: _native.Instance) -> None:
        self._native = native

    @property
    def notes(self) -> list[str]:
        """All that was odd, ignored or assumed in reading it."""
        return self._native.notes()

    def tables(self) -> dict[str, pandas.DataFrame]:
        """A copy of the clean tables by name, to look at, or to change and hand over again."""
        files = self._native.files()
        return {name.removesuffix(".csv"): frame_of(name, contents) for name, contents in files}

    def save(self, path: Path) -> None:
        """Writes a new folder of CSV files, or a workbook if the path ends in `.xlsx`."""
        watched(lambda _: self._native.save(os.fspath(path)))


Data: TypeAlias = Instance | Mapping[str, Table | None] | Path


def read(data: Data, **options: Unpack[_options.Reading]) -> Instance:
    """Validates tables once, to use them many times.

    `data` is a dict of tables by name, or the path of a folder, a zip or a workbook. Options say how
    to read them: `mapping`, `add_up`, `decimal`, `dates`, `blank_labels` and `encoding`.

    Raises `InputError` with every problem found, and warns of what is odd.
    """
    _options.ensure_known(options, _options.Reading)
    return Instance(native_of(data, options))


def native_of(data: Data, options: Mapping[str, object]) -> _native.Instance:
    if isinstance(data, Instance):
        return data._native
    reading = _options.reading_of(options)
    if isinstance(data, Mapping):
        given = {str(name): table for name, table in data.items() if table is not None}
        tables = [columns_of(name, table) for name, table in given.items()]
        instance = watched(lambda _: _native.Instance.from_tables(tables, reading))
    elif isinstance(data, (str, os.PathLike)):
        instance = watched(lambda _: _native.Instance.read(os.fspath(data), reading))
    else:
        raise TypeError(
            f"this is a {type(data).__name__}. Give a path, or a dict of tables such as "
            '{"sites": sites, "demand": demand, "lanes": lanes}'
        )
    warn(instance.warnings())
    for note in instance.notes()[len(instance.warnings()) :]:
        logging.getLogger("loopfront").info(note)
    return instance


def check(data: Data, run: Path | None = None, **options: Unpack[_options.Reading]) -> Summary:
    """Shows how the tables are understood, or with a run folder recomputes each of its plans.

    Raises `InputError`, or `InfeasibleError` if it is proven that no plan exists.
    """
    instance = read(data, **options)._native
    folder = None if run is None else os.fspath(run)
    return Summary(watched(lambda _: instance.check(folder)))


def generate(
    family: Literal["mehrbod", "behmanesh", "wang-hsu", "geographic", "seasonal"],
    *,
    seed: int = 0,
    **options: float,
) -> Instance:
    """Draws a test network. The same seed gives the same one.

    - `mehrbod` takes a `scenario` from 1 to 10, and `headroom`.
    - `behmanesh` takes a `problem` from 1 to 12, and `headroom`.
    - `wang-hsu` takes a `problem` from 1 to 5.
    - `geographic` takes `customers`, `sites`, `products` and `periods`.
    - `seasonal` takes the same. Its periods are months, and it has stock.
    """
    if family not in FAMILIES:
        raise InputError(f"there is no family {family!r}. Use one of: {', '.join(FAMILIES)}.")
    figures = {**FAMILIES[family], **options}
    if figures.keys() != FAMILIES[family].keys() or None in figures.values():
        raise TypeError(f"{family} takes {' and '.join(FAMILIES[family])}")
    arguments = {
        name: figure if name == "headroom" else _options.count(name, figure)
        for name, figure in {"seed": seed, **figures}.items()
    }
    draw = getattr(_native.Instance, family.replace("-", "_"))
    return Instance(watched(lambda _: draw(**arguments)))
