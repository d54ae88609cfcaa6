"""Tables go in as columns of plain values, and come out as pandas frames.

pandas is imported only when it is needed, so that the command starts at once.
"""

from __future__ import annotations

import csv
import datetime
import decimal
import io
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

if TYPE_CHECKING:
    import pandas


class Frame(Protocol):
    """A pandas or polars DataFrame."""

    @property
    def columns(self) -> Any: ...


Path: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = Frame | Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]]
Columns: TypeAlias = tuple[str, list[list[object]]]
"""A table's name, and each column with its heading first."""

MOST_EXACT = 2**53

# Of all tables that come out. A name stays text even if it looks like a number.
TEXT_COLUMNS = frozenset(
    "algorithm better city collection country customer decided decision distribution enough_runs "
    "equal_budgets first from from_role goal group input instance may_build metric mode must_open "
    "name note optional outcome output period place process product region remark role rule "
    "scenario second setting share_of site sites stage status sweep to to_role what_changes "
    "what_to_build".split()
)
WHOLE_COLUMNS = frozenset("design expansions plan runs runs_without_plan seed".split())
# The tables for people put an apostrophe before a name that a spreadsheet would take for a formula.
GUARDED_FILES = {"why.csv": "site", "sweep.csv": "sites", "down.csv": "site", "rules.csv": "rule"}


def is_a(value: object, module: str, name: str) -> bool:
    """Whether it is of a library's class. If that library is not loaded, it cannot be."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def plain(value: Any) -> str | float | None:
    """A cell's value as text, a number or a blank."""
    pandas = sys.modules.get("pandas")
    if value is None or (pandas and pandas.isna(value) is True):
        return None
    if is_a(value, "numpy", "datetime64") or is_a(value, "numpy", "timedelta64"):
        return plain(value.astype(f"{value.dtype.kind}8[us]").item())
    if isinstance(value, bool) or is_a(value, "numpy", "bool_"):
        return "yes" if value else "no"
    if isinstance(value, numbers.Integral):
        return float(value) if abs(int(value)) <= MOST_EXACT else str(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        return float(value)
    if isinstance(value, datetime.datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(hours=1):.12f} hours"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    text = value if isinstance(value, str) else str(value)
    # Lone surrogates are no Unicode.
    return text.encode(errors="replace").decode()


def label(value: object) -> str:
    """A name that is given as an option, as it would be read from a cell."""
    own = plain(value)
    return str(own).removesuffix(".0") if isinstance(own, float) else own or ""


def columns_of(name: str, table: Any) -> Columns:
    if is_a(table, "pandas", "DataFrame"):
        return name, pandas_columns(table)
    if is_a(table, "polars", "LazyFrame"):
        table = table.collect()
    if is_a(table, "polars", "DataFrame"):
        return name, [[column.name, *column.to_list()] for column in table.get_columns()]
    if isinstance(table, Mapping):
        if not all(is_list(cells) for cells in table.values()):
            raise TypeError(f"{name}: in a dict of columns, each must be a list of its cells")
        columns = [[heading, *cells] for heading, cells in table.items()]
        if len({len(column) for column in columns}) > 1:
            raise ValueError(f"{name}: the columns differ in length. Fill them up with None")
        return name, columns
    rows = list(table) if is_list(table) else [table]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(
            f"{name} is a {type(table).__name__}. Give a pandas or polars DataFrame, or a list of dicts"
        )
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return name, [[heading, *(row.get(heading) for row in rows)] for heading in headings]


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def pandas_columns(table: pandas.DataFrame) -> list[list[object]]:
    """The index counts as columns, unless it only numbers the rows or repeats one."""
    columns: list[list[object]] = []
    for level, name in enumerate(table.index.names):
        labels = table.index.get_level_values(level)
        if name is None and (labels.dtype.kind in "iu" or labels.empty):
            continue
        if name is None or name not in table.columns:
            columns.append([name, *labels.tolist()])
    for heading, cells in table.items():
        if isinstance(heading, tuple):
            heading = " ".join(label(part) for part in heading).strip()
        columns.append([heading, *cells.tolist()])
    return columns


def table_or_path(name: str, table: Table | Path) -> Columns | str:
    return os.fspath(table) if isinstance(table, (str, os.PathLike)) else columns_of(name, table)


def frame_of(name: str, contents: bytes) -> pandas.DataFrame:
    """One of loopfront's own CSV files. Only an empty cell is missing, and figures keep every bit."""
    import pandas

    first_line = contents.split(b"\n", 1)[0].decode("utf-8-sig")
    if not first_line:
        return pandas.DataFrame()
    whole = WHOLE_COLUMNS - {"runs"} if name == "production.csv" else WHOLE_COLUMNS
    headings = [own for own in next(csv.reader([first_line])) if own not in whole]
    is_all_text = name == "settings.csv"
    # Later versions are exact by themselves, and warn of this option.
    is_old = tuple(map(int, pandas.__version__.split(".")[:2])) < (3, 1)
    exactly: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
    frame: pandas.DataFrame = pandas.read_csv(
        io.BytesIO(contents),
        encoding="utf-8-sig",
        dtype={own: str if is_all_text or own in TEXT_COLUMNS else float for own in headings},
        keep_default_na=False,
        na_values=[""],
        **exactly,
    )
    guarded = GUARDED_FILES.get(name)
    if guarded in frame.columns:
        frame[guarded] = frame[guarded].str.replace(r"^'([-=+@])", r"\1", regex=True)
    return frame
