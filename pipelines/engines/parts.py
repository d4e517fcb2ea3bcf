"""The engine of any market whose operator publishes the parts of its price.

Such a market is one declaration: its parts, a function from them to prices, and its words. Quick
commands load every declaration, so numpy and pandas are imported only where they are used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pipelines.engines.engine import Engine, Grid, Lookup, Period, Row, numbered, show
from pipelines.markets import Market, RuleParameters

if TYPE_CHECKING:
    import pandas as pd
    from duckdb import DuckDBPyConnection

    from analytics.arrays import Flags, Floats, Texts
    from pipelines.engines.scenarios import Scenario
    from pipelines.ingest.datasets import Dataset
    from pipelines.models.model import Model
    from reports.market.data import EngineNotes, MarketData
    from reports.words.numbers import Money

# An array for each part, each column of `periods` and each parameter of the regime, with a value
# for each period of one market, in order. A missing number is NaN.
Parts = Mapping[str, Any]


@dataclass(frozen=True)
class Priced:
    """What a rule makes of the parts. Prices are per MWh, and NaN where the rule cannot say."""

    direction: Floats  # the side that the rule used: 1 short, -1 long or 0 neither
    main: Floats  # the price on that side
    set_by: Texts  # keys of `setters`
    # For each key of `reasons`, the periods of which it holds. A miss takes the first that does.
    causes: Mapping[str, Flags] = field(default_factory=dict)
    methods: Mapping[str, Floats] = field(default_factory=dict)  # the main price by each other one
    # A rule with two prices gives the short and the long one. If they are the main price plus and
    # minus a share of its size, it gives that share as `band` instead, and scenarios keep it.
    sides: tuple[Floats, Floats] | None = None
    band: Floats | None = None
    # For scenarios: the upward and the downward price, each NaN where that way was not used.
    regulation: tuple[Floats, Floats] | None = None
    # The same for any method whose own prices differ from those.
    regulation_by_method: Mapping[str, tuple[Floats, Floats]] = field(default_factory=dict)
    exchange: Floats | None = None  # the one that the rule used, if not that of `periods`
    columns: Mapping[str, Any] = field(default_factory=dict)  # any more for the table of parts


@dataclass(frozen=True)
class Reason:
    meaning: str  # follows "No match: " in a report
    is_excused: bool = True  # it comes from missing data, and so is no sign of another rule


@dataclass(frozen=True)
class Method:
    title: str  # in a report's table
    # If the rule in force is this method with something more, what that is called, such as "alpha".
    lacks: str = ""
    scenario_note: str = ""  # for `average` and `marginal`, which scenarios can ask for


@dataclass(kw_only=True, eq=False)
class PartsEngine(Engine):
    name: str
    table: str  # its tables.sql declares TABLE_part_versions and TABLE_parts
    parts: Mapping[str, str]  # each column of the versions, with its name in an explanation
    price: Callable[[Parts], Priced]
    setters: Mapping[str, str]  # what can set the price, in words that follow "set by"
    rule: str  # in a sentence or two, for a report
    parameters: type[RuleParameters] = RuleParameters
    methods: Mapping[str, Method] = field(default_factory=dict)
    reasons: Mapping[str, Reason] = field(default_factory=dict)
    # Groups of parts that come in documents of their own. Each group has its own best version.
    published_apart: Sequence[Sequence[str]] = ()
    # The direction that the publisher states, and the one that the prices imply, for `periods`.
    # It is given only the parts, `minutes`, and the published short and exchange prices.
    directions: Callable[[Parts], tuple[Floats, Floats]] | None = None
    # Why a scenario's main price or scheme cannot be tried, where there is more to say than usual.
    refusals: Mapping[str, str] = field(default_factory=dict)
    each_side: str = ""  # what `regulation` is, if the rule gives it
    steps: Callable[[Row, Lookup], Iterable[str]] | None = None  # explain a row of TABLE_parts
    remark: Callable[[Parts, Money], str] | None = None  # more for a report to say of its periods
    caveat: str = ""
    terms: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # for the glossary

    scenario_keys = frozenset({"price", "scheme"})

    def __post_init__(self) -> None:
        self.versions = f"{self.table}_part_versions"
        self.report_reads = (self.versions,)
        self.excused_reasons = frozenset(name for name, r in self.reasons.items() if r.is_excused)

    def datasets(self) -> Sequence[Dataset]:
        from pipelines.engines.parts_pricing import dataset

        return [dataset(self)]

    def models(self) -> Sequence[Model]:
        from pipelines.engines.parts_pricing import models

        return list(models(self))

    def reprice(
        self, db: DuckDBPyConnection, code: str, market: Market, scenarios: Sequence[Scenario]
    ) -> Iterator[tuple[Scenario, pd.DataFrame]]:
        from pipelines.engines.parts_pricing import reprice

        return reprice(self, db, code, market, scenarios)

    def report_notes(self, db: DuckDBPyConnection, market: Market, data: MarketData) -> EngineNotes:
        from pipelines.engines.parts_report import notes

        return notes(self, db, market, data)

    def set_by(self, db: DuckDBPyConnection, market: Market, period: Period) -> str | None:
        from pipelines.engines.parts_pricing import priced_parts
        from pipelines.warehouse.months import choose_months

        # The month is priced again, since not every table of parts keeps `set_by`.
        choose_months(db, [(period.code, period.day.replace(day=1))])
        parts, _ = priced_parts(self, db, period.code, market)
        (published,) = period.lookup(db)("periods")
        return self.setters.get(parts.set_index("start_utc")["set_by"][published["start_utc"]])

    def why_not(self, scenario: Scenario) -> str | None:
        if scenario.price and scenario.price not in self.methods:
            return self.refusals.get(scenario.price, f"no {scenario.price} price is published")
        if scenario.prices_each_side_alone and not self.each_side:
            return "no price is published for each direction"
        return self.refusals.get(scenario.scheme or "")

    def explain(self, lookup: Lookup) -> Iterator[str | Grid]:
        for row in lookup(f"{self.table}_parts"):
            given = [[label, show(row[name])] for name, label in self.parts.items()]
            yield from ("", Grid(["Part", "Value"], given), "", self.rule)
            if self.steps:
                yield from numbered(self.steps(row, lookup))
            elif row.get("set_by"):
                yield f"Here it was set by {self.setters[row['set_by']]}."
            for name, method in self.methods.items():
                column = f"{name}_price_per_mwh"  # which the table of parts need not keep
                is_unpriced = column in row and row[column] is None
                if method.lacks and not is_unpriced:
                    yield f"Below, {name} is the price without {method.lacks}."
