"""What is built, and what if: the changes to an instance before a search."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from . import _native, _options
from ._errors import InputError, warn
from ._frames import Path, Table, label, table_or_path
from ._run import Plan, Run, labels, load
from ._work import watched


def changed(instance: _native.Instance, options: Mapping[str, object]) -> _native.Instance:
    """With what is built, and then with the what-ifs."""
    given = _options.among(options, _options.WhatIf)
    if "baseline" in given:
        instance = with_baseline(instance, given["baseline"], options)
    if "fix" in given:
        instance = with_fixed(instance, given, options)
    elif given.keys() & {"through", "fix_plan"}:
        raise TypeError("through and fix_plan go with fix")
    if given.keys() & {"open", "close", "scale", "scale_from"}:
        instance = with_what_if(instance, given)
    return instance


def with_baseline(
    instance: _native.Instance, sites: Table | Path, options: Mapping[str, object]
) -> _native.Instance:
    today = design_of(instance, "baseline", sites, None, options)
    built = watched(lambda _: instance.with_baseline(today))
    warn(built.notes()[len(instance.notes()) :])
    return built


def with_fixed(
    instance: _native.Instance, given: Mapping[str, Any], options: Mapping[str, object]
) -> _native.Instance:
    plan = _options.optional_count("fix_plan", given.get("fix_plan"))
    fixed = design_of(instance, "fix", given["fix"], plan, options)
    through = label(given["through"]) if "through" in given else None
    return watched(lambda _: instance.with_fixed(fixed, through))


def with_what_if(instance: _native.Instance, given: Mapping[str, Any]) -> _native.Instance:
    opened = labels(given.get("open"))
    closed = labels(given.get("close"))
    factors = factors_of(given.get("scale", {}))
    scale_from = label(given["scale_from"]) if "scale_from" in given else None
    return watched(lambda _: instance.with_what_if(opened, closed, factors, scale_from))


def design_of(
    instance: _native.Instance,
    name: str,
    source: Plan | Run | Table | Path,
    plan: int | None,
    options: Mapping[str, object],
) -> _native.Design:
    if isinstance(source, Plan):
        source = source._run
    if isinstance(source, (str, os.PathLike)) and os.path.isdir(source):
        source = load(source)
    if isinstance(source, Run):
        return source._native.design_for(instance, plan)
    if plan is not None:
        raise TypeError(f"fix_plan is a plan of a run, and {name} is a table")
    return instance.design(table_or_path(name, source), None, _options.reading_of(options))


def designs_of(source: Plan | Run | Table | Path) -> Table | Path:
    if isinstance(source, Plan):
        return source.design
    return source.designs if isinstance(source, Run) else source


def factors_of(scale: Mapping[str, float] | str) -> list[tuple[str, float]]:
    """From a dict, or from the flag's text."""
    try:
        if isinstance(scale, str):
            pairs = (part.split("=") for part in scale.split(","))
            return [(name, float(factor)) for name, factor in pairs]
        return [(name, float(factor)) for name, factor in dict(scale).items()]
    except (TypeError, ValueError):
        raise InputError(f'scale cannot be {scale!r}. Write it as {{"demand": 1.2}}.') from None
