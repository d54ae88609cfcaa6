"""The keywords, which have the names of the command's flags."""

from __future__ import annotations

import difflib
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from ._errors import InputError
from ._frames import Path, Table

if TYPE_CHECKING:
    from ._run import Plan, Run

Label: TypeAlias = str | int


class Reading(TypedDict, total=False):
    mapping: Path | None
    add_up: Literal["period", "year", "quarter", "month"] | None
    decimal: Literal["point", "comma"] | None
    dates: Literal["day-first", "month-first"] | None
    blank_labels: Literal["above", "all"] | None
    encoding: str | None


class WhatIf(TypedDict, total=False):
    baseline: Table | Path | None
    fix: Run | Plan | Table | Path | None
    fix_plan: int | None
    through: Label | None
    open: Label | Iterable[Label] | None
    close: Label | Iterable[Label] | None
    scale: Mapping[str, float] | str | None
    scale_from: Label | None


class Measure(TypedDict, total=False):
    objective: Literal["delay", "co2", "delay,co2"] | None
    delay: Literal["total", "worst", "late"] | None


class Effort(TypedDict, total=False):
    seed: int | None
    threads: int | None
    time_limit: float | None


class Search(Measure, Effort, total=False):
    gap: float | None
    max_plans: int | None
    decoder: Literal["reuse", "independent", "routed"] | None
    population: int | None
    elites: int | None
    generations: int | None
    evaluations: int | None
    stall: int | None
    crossover: float | None
    mutation: float | None
    local_steps: int | None


class Explore(Reading, WhatIf, Search, total=False):
    algorithm: Literal["guided", "spga", "ipga", "nsga2", "stga", "memetic", "path-ga"] | None


class Evaluate(Reading, WhatIf, Measure, total=False):
    pass


class Compare(Reading, Search, total=False):
    pass


def ensure_known(given: Mapping[str, object], kind: type) -> None:
    known = sorted(kind.__annotations__)
    for name in given.keys() - known:
        close = difflib.get_close_matches(name, known, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"There are: {', '.join(known)}."
        raise TypeError(f"there is no option {name} here. {hint}")


def among(given: Mapping[str, object], kind: type) -> dict[str, Any]:
    """Those of one kind that are not `None`."""
    return {name: given[name] for name in kind.__annotations__ if given.get(name) is not None}


def reading_of(given: Mapping[str, object]) -> list[tuple[str, str]]:
    return [(name, os.fspath(value)) for name, value in among(given, Reading).items()]


def search_of(given: Mapping[str, object]) -> str:
    """As JSON."""
    options = among(given, Search)
    if given.get("algorithm") is not None:
        options["algorithm"] = given["algorithm"]
    return json.dumps({name: for_json(name, value) for name, value in options.items()})


def for_json(name: str, value: object) -> object:
    if isinstance(value, (str, bool)):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return int(float(value)) if float(value).is_integer() else float(value)
    raise InputError(
        f"{name} cannot be {value!r}. Give a number or a name, or None for the default."
    )


def count(name: str, value: object) -> int:
    whole = for_json(name, value)
    if type(whole) is not int or not 0 <= whole < 2**64:
        raise InputError(f"{name} cannot be {value!r}. Give a whole number from 0 up.")
    return whole


def optional_count(name: str, value: object) -> int | None:
    return None if value is None else count(name, value)
