"""A front, and one plan of it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native, _options
from ._errors import InputError, warn
from ._frames import Path, frame_of, label
from ._options import Label
from ._summary import Summary, picture
from ._work import Listener, watched

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

Swept: TypeAlias = str | Mapping[str, Iterable[float]]
Answered: TypeAlias = tuple[_native.Run, _native.Summary]


class Run:
    """A front of checked plans, from `explore`, `evaluate` or `load`.

    Its frames have the columns of the run folder's files. Names and periods are always text.
    """

    def __init__(self, native: _native.Run) -> None:
        self._native = native

    def _frame(self, name: str) -> pandas.DataFrame:
        return frame_of(name, watched(lambda _: self._native.file(name)))

    @cached_property
    def front(self) -> pandas.DataFrame:
        """Every plan, cheapest first, as in `front.csv`."""
        return self._frame("front.csv")

    @cached_property
    def designs(self) -> pandas.DataFrame:
        """Each design's open sites by period, as in `designs.csv`."""
        return self._frame("designs.csv")

    @cached_property
    def flows(self) -> pandas.DataFrame:
        """The flows of all plans, as in `flows.csv`. There may be millions; `pick` has one plan's."""
        return self._frame("flows.csv")

    @cached_property
    def production(self) -> pandas.DataFrame:
        """The runs of each process in all plans, as in `production.csv`. It needs `processes`."""
        return self._frame("production.csv")

    @cached_property
    def stock(self) -> pandas.DataFrame:
        """What all plans hold at each period's end, as in `stock.csv`. It needs `stock`."""
        return self._frame("stock.csv")

    @cached_property
    def tradeoffs(self) -> pandas.DataFrame:
        """About a dozen plans and what changes between them, rounded, as in `tradeoffs.csv`."""
        return self._frame("tradeoffs.csv")

    @cached_property
    def summary(self) -> Summary:
        """The proof, the main plans and the answers, as the command prints them."""
        return Summary(watched(lambda _: self._native.summary()))

    def save(self, folder: Path) -> None:
        """Writes the run folder with its page and workbook, in place of an earlier run there.

        Files of that run which you have edited are kept, in a subfolder such as `backup-1`.
        """
        watched(lambda _: self._native.save(os.fspath(folder)))

    def pick(
        self,
        *,
        max_delay: float | None = None,
        budget: float | None = None,
        on_time: float | str | None = None,
        delay_price: float | None = None,
        plan: int | None = None,
        max_co2: float | None = None,
        co2_price: float | None = None,
        minimise: Literal["cost", "delay", "late", "co2"] | None = None,
    ) -> Plan:
        """One plan: by any limits together, by prices, by its id, or else the recommended one.

        `on_time` is a share of deliveries, such as 0.95 or "95%", and `plan` an id in `front`.
        `minimise` is the figure to make least within the limits: by default the cost, or under a
        budget the delay and then the CO2. If no plan meets the limits, this warns which must give
        and how far, and gives the nearest.
        """
        limits: dict[str, float | str | None] = {
            "max_delay": max_delay,
            "budget": budget,
            "on_time": None if on_time is None else share_of(on_time),
            "max_co2": max_co2,
            "minimise": minimise,
        }
        number = _options.optional_count("plan", plan)
        prices = (delay_price, co2_price)
        ways = {"limits": limits.values(), "prices": prices, "plan": [number]}
        given = [way for way, own in ways.items() if any(each is not None for each in own)]
        if len(given) > 1:
            raise TypeError(f"pick by {given[0]} or by {given[1]}, and not by both")
        return Plan(told(watched(lambda watch: self._native.pick(number, limits, prices, watch))))

    def show(self, name: Label | None = None, *, plan: int | None = None) -> Summary:
        """Who serves a customer or whom a site serves, or without a name all answers on a plan."""
        place = None if name is None else label(name)
        number = _options.optional_count("plan", plan)
        return Summary(watched(lambda _: self._native.show(place, number)))

    def why(
        self,
        site: Label | Iterable[Label] | None = None,
        *,
        plan: int | None = None,
        progress: Listener | None = None,
        **options: Unpack[_options.Effort],
    ) -> pandas.DataFrame:
        """What it costs to decide the opposite about each site, or about some, as in `why.csv`.

        The answer is added to the run, so that `summary` and `save` have it too.
        """
        _options.ensure_known(options, _options.Effort)
        search = _options.search_of(options)
        sites = labels(site)
        number = _options.optional_count("plan", plan)
        self._ask(lambda watch: self._native.why(sites, number, search, watch), progress)
        return self._frame("why.csv")

    def down(
        self,
        *,
        plan: int | None = None,
        progress: Listener | None = None,
        **options: Unpack[_options.Effort],
    ) -> pandas.DataFrame:
        """The unmet demand and extra cost if each site is down for a period, as in `down.csv`.

        The answer is added to the run.
        """
        _options.ensure_known(options, _options.Effort)
        search = _options.search_of(options)
        number = _options.optional_count("plan", plan)
        self._ask(lambda watch: self._native.down(number, search, watch), progress)
        return self._frame("down.csv")

    def rules(
        self,
        *,
        plan: int | None = None,
        progress: Listener | None = None,
        **options: Unpack[_options.Effort],
    ) -> pandas.DataFrame:
        """What each flow limit and cap on CO2 costs at the same service, as in `rules.csv`.

        The answer is added to the run.
        """
        _options.ensure_known(options, _options.Effort)
        search = _options.search_of(options)
        number = _options.optional_count("plan", plan)
        self._ask(lambda watch: self._native.rules(number, search, watch), progress)
        return self._frame("rules.csv")

    def sweep(
        self,
        *,
        count: Swept | None = None,
        scale: Swept | None = None,
        co2_price: str | Iterable[float] | None = None,
        points: int = 10,
        plan: int | None = None,
        progress: Listener | None = None,
        **options: Unpack[_options.Effort],
    ) -> pandas.DataFrame:
        """The cheapest plan, and the cheapest with a plan's service, at each value, as in `sweep.csv`.

        Give `count={"distribution": range(4, 13)}` or `scale={"transport": [0.8, 1, 1.2]}`, or the
        flag's text. A bare name takes `points` values around the plan. Or give `co2_price=[0, 50, 100]`
        or `"0..100"`. The answer is added to the run.
        """
        _options.ensure_known(options, _options.Effort)
        search = _options.search_of(options)
        prices: Swept | None = None
        if co2_price is not None:
            prices = f"={co2_price}" if isinstance(co2_price, str) else {"co2_price": co2_price}
        kinds = {"count": count, "scale": scale, "co2_price": prices}
        given = [(kind, swept) for kind, swept in kinds.items() if swept is not None]
        if len(given) != 1:
            raise TypeError("give one of count and scale, or co2_price")
        [(kind, swept)] = given
        name, listed = name_and_values(swept)
        subject = (kind, name)
        values = (listed, _options.count("points", points))
        number = _options.optional_count("plan", plan)
        self._ask(
            lambda watch: self._native.sweep(subject, values, number, search, watch), progress
        )
        sweeps = self._frame("sweep.csv")
        latest: pandas.DataFrame = sweeps[sweeps["sweep"] == sweeps["sweep"].iloc[-1]]
        return latest.reset_index(drop=True)

    def _ask(self, work: Callable[[_native.Watch], Answered], progress: Listener | None) -> None:
        self._native, answer = watched(work, progress, lambda answered: Run(answered[0]))
        vars(self).pop("summary", None)
        warn(answer.notes)

    def __repr__(self) -> str:
        name = self.summary["knee"]["name"]
        return f"<Run of {self.summary['plans']} plans; recommended: {name}>"

    def _repr_html_(self) -> str:
        return picture(self._native.file("front.svg"), "The front")


class Plan:
    """One checked plan, from `Run.pick`. It may be a blend of several rows of one design."""

    def __init__(self, run: Run) -> None:
        self._run = run

    @property
    def name(self) -> str:
        """Such as "8 DCs, 26.61 M"."""
        return str(self.summary["knee"]["name"])

    @property
    def cost(self) -> float:
        """Over all periods."""
        return float(self.summary["knee"]["cost"])

    @property
    def delay(self) -> float:
        """In the run's measure."""
        return float(self.summary["knee"]["delay"])

    @property
    def co2(self) -> float:
        """Over all periods; zero if nothing in the network emits any."""
        return float(self.figures.get("co2", 0.0))

    @property
    def figures(self) -> pandas.Series[float]:
        """Its cost parts, service and CO2: the columns of `front.csv` after the ids."""
        return self._run.front.drop(columns=["plan", "design"]).iloc[0]

    @property
    def flows(self) -> pandas.DataFrame:
        """As in `flows.csv`."""
        return self._run.flows

    @property
    def production(self) -> pandas.DataFrame:
        """As in `production.csv`."""
        return self._run.production

    @property
    def stock(self) -> pandas.DataFrame:
        """As in `stock.csv`."""
        return self._run.stock

    @property
    def design(self) -> pandas.DataFrame:
        """A row for each open site and period, as in `designs.csv`."""
        return self._run.designs

    @property
    def summary(self) -> Summary:
        """Its saving, headroom and cash, as `loopfront pick` prints them."""
        return self._run.summary

    def save(self, folder: Path) -> None:
        """Writes a run folder of this one plan, with `map.svg`."""
        self._run.save(folder)

    def __repr__(self) -> str:
        return f"<Plan: {self.name}>"

    def _repr_html_(self) -> str:
        return picture(self._run._native.file("map.svg"), "The plan's network")


def load(folder: Path) -> Run:
    """Opens a run folder of this or any earlier release, and checks each of its plans again."""
    return Run(watched(lambda _: _native.Run.open(os.fspath(folder))))


def told(native: _native.Run) -> Run:
    """A new run, after a warning of whatever held it back."""
    run = Run(native)
    warn(run.summary._notes)
    return run


def labels(names: Label | Iterable[Label] | None) -> list[str]:
    if isinstance(names, Iterable) and not isinstance(names, str):
        return [label(name) for name in names]
    return [] if names is None else [label(names)]


def share_of(level: float | str) -> float:
    """A bare number above 1 is in percent."""
    text = str(level).strip()
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise InputError(
            f'on_time cannot be {level!r}. Give a share such as 0.95 or "95%".'
        ) from None
    return number / 100 if text.endswith("%") or number > 1 else number


def name_and_values(swept: Swept) -> tuple[str, str]:
    """The values are as the flag has them."""
    if isinstance(swept, str):
        name, sign, values = swept.rpartition("=")
        return (name, values) if sign else (swept, "")
    if len(swept) != 1:
        raise TypeError("a sweep varies one thing. Give a dict of one name and its values")
    [(name, figures)] = swept.items()
    values = ",".join(repr(float(figure)) for figure in figures)
    if not values:
        raise InputError(f"there are no values for {name}. Give at least one.")
    return name, values
