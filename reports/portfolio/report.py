"""One party's own imbalance, from its own file."""

from collections.abc import Iterator

import pandas as pd

from analytics.bootstrap import LEAST_DAYS
from analytics.portfolio import (
    DECISION_LAG_DAYS,
    TRAINING_DAYS,
    Assessment,
    daily_risk,
    daily_saving_interval,
)
from analytics.support.windows import long_date
from analytics.support.wording import counted
from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.model import Block, Chart, Report, Table, Text, missing, section
from reports.portfolio import summary
from reports.portfolio.data import Portfolio
from reports.words.caveat import Caveat
from reports.words.credits import method_and_sources
from reports.words.glossary import glossary
from reports.words.numbers import ABSENT, from_to, is_known, number, verdict
from reports.words.places import in_place

_UNMATCHED_SHOWN = 25


def findings(portfolio: Portfolio) -> Iterator[str]:
    """In full, as the command prints them."""
    yield from _position_findings(portfolio)
    yield from _advice_findings(portfolio)


def _advice_findings(portfolio: Portfolio) -> Iterator[str]:
    yield _walk_forward_finding(portfolio)
    if len(portfolio.assessment.walk_forward):
        yield _risk_finding(portfolio)


def _position_findings(portfolio: Portfolio) -> Iterator[str]:
    a, amount = portfolio.assessment, portfolio.amount

    def effect(cost: float) -> str:
        return f"{'cost' if cost >= 0 else 'gained'} {amount(abs(cost))}"

    yield (
        f"Over {counted(portfolio.period_count, 'period')} the portfolio was"
        f" {number(a.short_mwh, 1)} MWh short and {number(a.long_mwh, 1)} MWh long, for a net"
        f" imbalance {'bill' if a.bill >= 0 else 'receipt'} of {amount(abs(a.bill))}."
    )
    if is_known(a.cost):
        yield (
            f"Against the exchange price that {effect(a.cost)}. The steady lean "
            f"{effect(a.bias_cost)}, and the noise around it {effect(a.noise_cost)}."
        )
    else:
        yield "No exchange price is loaded for these periods, so the cost against it is not known."
    lean = f"The mean shortfall was {number(a.mean_shortfall_mwh, 3)} MWh per period"
    if a.position:
        bounds = f"{number(a.mean_shortfall_low_mwh, 3)} to {number(a.mean_shortfall_high_mwh, 3)}"
        state = "has no clear lean" if a.position == "balanced" else f"was {verdict(a.position)}"
        yield f"{lean} (95% interval {bounds}), so the portfolio {state}."
    else:
        yield f"{lean}; a verdict needs at least {LEAST_DAYS} days."
    short_days = (a.daily["shortfall_mwh"] > 0).sum()
    yield f"It was net short on {short_days} of {counted(len(a.daily), 'day')}."
    if is_known(a.correlation):
        yield f"Its correlation with the system's imbalance was {number(a.correlation, 2)}."


def _risk_finding(portfolio: Portfolio) -> str:
    extra = daily_risk(portfolio.assessment.walk_forward).loc["extra_cost"]

    def effect(cost: float) -> str:
        return f"{'lost' if cost > 0 else 'saved'} {portfolio.amount(abs(cost))}"

    return (
        f"On the mean day it {effect(extra['mean'])}. On its worst day,"
        f" {long_date(extra['worst_date'])}, it {effect(extra['worst'])}, and over the worst tenth"
        f" of days it {effect(extra['tail'])} a day. A rarer price spike could cost far more."
    )


def _walk_forward_finding(portfolio: Portfolio) -> str:
    walk, money = portfolio.assessment.walk_forward, portfolio.money
    if walk.empty:
        return (
            f"A walk-forward test needs at least {LEAST_DAYS + DECISION_LAG_DAYS} days with"
            " exchange prices."
        )
    saving = (walk["actual_cost"] - walk["recommended_cost"]).sum()
    low, high = daily_saving_interval(walk)
    certainty = (
        f" (95% interval of the daily saving {money(low)} to {money(high)})"
        if is_known(low)
        else ", which is too few to judge by"
    )
    return (
        f"Following the recommended offset would have {'saved' if saving >= 0 else 'lost'} "
        f"{portfolio.amount(abs(saving))} over {counted(len(walk), 'day')}{certainty}."
    )


def caveats(portfolio: Portfolio) -> Iterator[Caveat]:
    if len(portfolio.assessment.walk_forward):
        yield Caveat(
            "The recommendation ignores the party's own effect on the price. Some markets forbid a"
            " deliberate imbalance, so read your balancing contract before you follow it.",
            "Some markets forbid a deliberate imbalance, so read your balancing contract first.",
        )
    yield from unmatched_caveat(portfolio.unmatched)
    if 0 < (compared := portfolio.assessment.compared_period_count) < portfolio.period_count:
        text = f"The cost covers only the {counted(compared, 'period')} with an exchange price."
        yield Caveat(text, "The cost covers only the periods with an exchange price.")


def unmatched_caveat(unmatched: pd.DataFrame) -> Iterator[Caveat]:
    if len(unmatched):
        text = f"Not matched to a priced period, and left out: {counted(len(unmatched), 'row')}."
        yield Caveat(text, text)


def portfolio_report(portfolio: Portfolio) -> Report:
    a, money = portfolio.assessment, portfolio.money
    rows = [
        ["Metered energy (MWh)", number(a.metered_mwh, 1)],
        [f"Imbalance bill ({money.currency}, + is paid out)", money(a.bill)],
        [f"Cost against the exchange price ({money.currency})", money(a.cost)],
        [f"From the steady lean ({money.currency})", money(a.bias_cost)],
        [f"From noise ({money.currency})", money(a.noise_cost)],
    ]
    page = summary.first_page(portfolio, _position(a), caveats(portfolio))
    position: list[Block] = [
        Text(" ".join(_position_findings(portfolio))),
        Table("Key figures", ["", "Value"], [r for r in rows if r[1] != ABSENT], portfolio.reading),
    ]
    warnings = [Text(each.text, "warning") for each in caveats(portfolio)]
    sections = [
        section(summary.POSITION, [*position, *warnings]),
        section(summary.ADVICE, _walk_forward(portfolio)),
        section("Rows not matched", [unmatched_rows(portfolio.unmatched)]),
    ]
    first, last = a.daily.index[0], a.daily.index[-1]
    return Report(
        title=f"Portfolio imbalance {in_place(portfolio.market_name)}",
        subtitle=f"{portfolio.file_name} · {from_to(first, last)}",
        is_simulated=portfolio.is_simulated,
        page_one=page,
        sections=[
            *sections,
            glossary(page, sections),
            method_and_sources(portfolio.credits, last.year, portfolio.is_simulated),
        ],
    )


def _every_day(by_day: pd.DataFrame) -> pd.DataFrame:
    return by_day.reindex(
        pd.date_range(by_day.index[0], by_day.index[-1], name="Day")
    ).reset_index()


def _position(a: Assessment) -> Chart:
    net_mwh = a.daily["shortfall_mwh"]
    sides = pd.DataFrame({"Short": net_mwh.where(net_mwh > 0), "Long": net_mwh.where(net_mwh <= 0)})
    return charts.series(
        "How short or long the portfolio was each day",
        "Net shortfall by day.",
        _every_day(sides),
        Panel("MWh", {"Short": style.SHORT, "Long": style.LONG}, is_bars=True),
    )


def _walk_forward(portfolio: Portfolio) -> Iterator[Block]:
    walk = portfolio.assessment.walk_forward.set_index("settlement_date")
    if walk.empty:
        yield missing(_walk_forward_finding(portfolio))
        return
    yield Text(" ".join(_advice_findings(portfolio)))
    yield Text(
        "Each day's contract is changed by the portfolio's bias and the optimal offset, both"
        f" estimated from up to {TRAINING_DAYS} days that end {DECISION_LAG_DAYS} days earlier."
        " Under a single price only the bias is removed. The last recommendation was"
        f" {number(walk['purchase_mwh'].iloc[-1], 3, signed=True)} MWh of purchases per period. The"
        " test uses prices as they now stand, which may have been restated since."
    )
    yield _risk_table(portfolio)
    costs = (
        walk[["actual_cost", "recommended_cost"]]
        .cumsum()
        .set_axis(["As it was", "With the recommended offset"], axis=1)
    )
    actual, recommended = costs.iloc[-1]
    yield charts.series(
        f"With the recommended offset the cost would have been {portfolio.amount(recommended)};"
        f" it was {portfolio.money(actual)}",
        "Cumulative cost against the exchange price. A negative cost is a gain.",
        _every_day(costs),
        Panel(
            portfolio.money.currency,
            dict(zip(costs, (style.INK, style.OTHERS[0]), strict=True)),
            is_clipped=False,
        ),
    )


def _risk_table(portfolio: Portfolio) -> Table:
    risk, money = daily_risk(portfolio.assessment.walk_forward), portfolio.money
    labels = {"mean": "Mean day", "tail": "Mean of the worst tenth of days", "worst": "Worst day"}
    return Table(
        f"Daily cost against the exchange price ({money.currency})",
        ["", "As it was", "As recommended", "Extra cost of the advice"],
        [[label, *map(money, risk[name])] for name, label in labels.items()],
        "Each column has its own worst days, so the last is not the difference of the others. A"
        " negative cost is a gain.",
    )


def unmatched_rows(unmatched: pd.DataFrame) -> Block:
    if unmatched.empty:
        return Text("Every row matched a priced period.")
    rows = [list(map(str, row)) for row in unmatched.head(_UNMATCHED_SHOWN).to_numpy()]
    note = "The CSV file beside this report lists them all."
    return Table(
        f"{counted(len(unmatched), 'row')} left out",
        [name.capitalize() for name in unmatched],
        rows,
        note,
        tuple(range(unmatched.shape[1])),
    )
