"""The ways to a run."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native, _options
from ._frames import Path, Table, label, table_or_path
from ._instance import Data, native_of
from ._options import Label
from ._premises import changed, design_of, designs_of
from ._run import Plan, Run, Swept, load, told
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
