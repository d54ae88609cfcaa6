"""The ways to a run."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _native, _options
from ._errors import InputError, warn
from ._frames import Path, Table, label, table_or_path
from ._instance import Data, native_of
from ._options import Label
from ._run import Plan, Run, Swept, labels, told
from ._work import Listener, watched

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack


def explore(
    data: Data, *, progress: Listener | None = None, **options: Unpack[_options.Explore]
) -> Run:
    """Traces the front of a network.

    `data` is a dict of tables by name, an `Instance`, or the path of a folder, a zip or a workbook.
    `progress` is called with a `Progress`, up to ten times a second.

    The options are those of `loopfront explore --help`:

    - The search: `algorithm`, `objective`, `delay`, `seed`, `threads`, `time_limit`, `gap` and
      `max_plans`, and a GA's parameters such as `population` and `generations`.
    - What if: `open` and `close` with sites, `scale={"demand": 1.2}` and `scale_from`.
    - What is built: `baseline` with a table of sites, and `fix` with a run or a plan, `through` a
      period.
    - How to read the tables, as for `read`.

    Raises `InputError`, `InfeasibleError` or `NoPlanFoundError`. Ctrl-C raises `Interrupted`, a
    `KeyboardInterrupt` whose `run` is the best front so far.
    """
    _options.ensure_known(options, _options.Explore)
    search = _options.search_of(options)
    instance = changed(native_of(data, options), options)
    return told(watched(lambda watch: _native.Run.explore(instance, search, watch), progress, Run))


def evaluate(
    data: Data,
    proposal: Plan | Run | Table | Path,
    *,
    design: int | None = None,
    **options: Unpack[_options.Evaluate],
) -> Run:
    """Traces the curve of one design, which is charged for the candidates that it opens.

    `proposal` is a plan, or a table or CSV file with the column `site`, and if need be `period`,
    `expansions` and `closes`. A run's `designs` will do, with `design` to choose among them.
    It takes `objective`, `delay`, and the options of `explore` that change or read the tables.
    """
    _options.ensure_known(options, _options.Evaluate)
    search = _options.search_of(options)
    instance = changed(native_of(data, options), options)
    if design is None:
        given = design_of(instance, "proposal", proposal, None, options)
    else:
        table = table_or_path("proposal", designs_of(proposal))
        given = instance.design(table, label(design), _options.reading_of(options))
    return told(watched(lambda watch: _native.Run.evaluate(instance, given, search, watch)))


def load(folder: Path) -> Run:
    """Opens a run folder of this or any earlier release, and checks each of its plans again."""
    return Run(watched(lambda _: _native.Run.open(os.fspath(folder))))


def why(
    run: Run | Path,
    site: Label | Iterable[Label] | None = None,
    *,
    plan: int | None = None,
    progress: Listener | None = None,
    **options: Unpack[_options.Effort],
) -> pandas.DataFrame:
    """`Run.why`, for a run or its folder. The folder stays as it is."""
    own = run if isinstance(run, Run) else load(run)
    return own.why(site, plan=plan, progress=progress, **options)


def sweep(
    run: Run | Data,
    *,
    count: Swept | None = None,
    scale: Swept | None = None,
    points: int = 10,
    plan: int | None = None,
    progress: Listener | None = None,
    **options: Unpack[_options.Effort],
) -> pandas.DataFrame:
    """`Run.sweep`, for a run, its folder, or tables to explore first. The folder stays as it is."""
    _options.ensure_known(options, _options.Effort)
    if isinstance(run, (str, os.PathLike)) and os.path.isfile(os.path.join(run, "run.json")):
        run = load(run)
    if not isinstance(run, Run):
        run = explore(run, progress=progress, **options)
    return run.sweep(
        count=count, scale=scale, points=points, plan=plan, progress=progress, **options
    )


def changed(instance: _native.Instance, options: Mapping[str, object]) -> _native.Instance:
    """With what is built, and then with the what-ifs."""
    given = _options.among(options, _options.WhatIf)
    if "fix" not in given and given.keys() & {"through", "fix_plan"}:
        raise TypeError("through and fix_plan go with fix")
    if "baseline" in given:
        known_notes = len(instance.notes())
        today = design_of(instance, "baseline", given["baseline"], None, options)
        instance = instance.with_baseline(today)
        warn(instance.notes()[known_notes:])
    if "fix" in given:
        plan = _options.optional_count("fix_plan", given.get("fix_plan"))
        through = label(given["through"]) if "through" in given else None
        instance = instance.with_fixed(
            design_of(instance, "fix", given["fix"], plan, options), through
        )
    if not given.keys() & {"open", "close", "scale", "scale_from"}:
        return instance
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
