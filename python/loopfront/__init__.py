"""Traces the cost–delay Pareto front of a closed-loop supply chain.

    run = loopfront.explore({"sites": sites, "demand": demand, "rates": rates}, seed=1)
    run.front
    plan = run.pick(on_time=0.95)
    plan.flows, plan.design
    run.save("results")

Tables may be pandas or polars frames, or lists of dicts. Options have the names of the command's
flags, with `_` for `-`.
"""

from ._commands import evaluate, explore, sweep, why
from ._errors import (
    InfeasibleError,
    InputError,
    Interrupted,
    LoopfrontError,
    LoopfrontWarning,
    NoPlanFoundError,
    Problem,
)
from ._instance import Instance, check, generate, read
from ._native import VERSION
from ._run import Plan, Run, load
from ._study import Study, compare
from ._summary import Summary
from ._work import Progress

__version__ = VERSION
__all__ = [
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "LoopfrontError",
    "LoopfrontWarning",
    "NoPlanFoundError",
    "Plan",
    "Problem",
    "Progress",
    "Run",
    "Study",
    "Summary",
    "check",
    "compare",
    "evaluate",
    "explore",
    "generate",
    "load",
    "read",
    "sweep",
    "why",
]
