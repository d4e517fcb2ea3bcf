"""Page one of the report on one party."""

from collections.abc import Iterable, Iterator

from analytics.portfolio import daily_risk, daily_saving_interval
from reports.model import Chart, Finding, KeyFigure, PageOne
from reports.page_one import page_one
from reports.portfolio.data import Portfolio
from reports.words import glance, push
from reports.words.caveat import Caveat
from reports.words.numbers import in_kilo_if_small, is_known, number, whole_percent

POSITION, ADVICE = "Position and cost", "Walk-forward test"
_LEAST_CORRELATION = 0.2


def first_page(portfolio: Portfolio, chart: Chart, caveats: Iterable[Caveat]) -> PageOne:
    told = [_lean(portfolio), _cost(portfolio), _advice(portfolio), *_with_the_system(portfolio)]
    return page_one(_headline(portfolio), told, _figures(portfolio), chart, caveats)


def _headline(portfolio: Portfolio) -> str:
    a, total = portfolio.assessment, portfolio.money.rounded_total
    lean = push.clear_side(a.position)
    subject = f"The portfolio leaned {lean}, and its" if lean else "The portfolio's"
    if is_known(a.cost):
        return f"{subject} imbalances {'cost' if a.cost >= 0 else 'gained'} it {total(abs(a.cost))}"
    return f"{subject} imbalance {'bill' if a.bill >= 0 else 'receipt'} was {total(abs(a.bill))}"


def _lean(portfolio: Portfolio) -> Finding:
    a = portfolio.assessment
    side = "short" if a.mean_shortfall_mwh > 0 else "long"
    size = in_kilo_if_small(abs(a.mean_shortfall_mwh), "MWh")
    evidence = f"On average it was {size} {side} in each period"
    if not a.position:
        return Finding("There are too few days to judge a lean.", f"{evidence}.", POSITION)
    if not push.clear_side(a.position):
        evidence += ", which is within its swings from day to day."
        return Finding("It had no clear lean.", evidence, POSITION)
    return Finding(f"It was steadily {side}.", f"{evidence}.", POSITION)


def _cost(portfolio: Portfolio) -> Finding:
    a = portfolio.assessment
    if not is_known(a.cost):
        claim = "What that cost against the exchange is not known."
        return Finding(claim, "No exchange price is loaded for these periods.", POSITION)
    lean, noise = (
        f"{'cost' if cost >= 0 else 'gained'} {portfolio.money.rounded_total(abs(cost))}"
        for cost in (a.bias_cost, a.noise_cost)
    )
    is_lean = abs(a.bias_cost) > abs(a.noise_cost)
    return Finding(
        f"{'The steady lean' if is_lean else 'Noise from period to period'} mattered most.",
        f"Against the exchange price, the lean {lean} and the noise {noise}.",
        POSITION,
    )


def _advice(portfolio: Portfolio) -> Finding:
    walk, total = portfolio.assessment.walk_forward, portfolio.money.rounded_total
    if walk.empty:
        evidence = "That needs more days with exchange prices."
        return Finding("No change of contracts can be tested.", evidence, ADVICE)
    saving = (walk["actual_cost"] - walk["recommended_cost"]).sum()
    low, high = daily_saving_interval(walk)
    evidence = "That is more than chance" if low > 0 or high < 0 else "That could be chance"
    if (worst := daily_risk(walk).loc["extra_cost", "worst"]) > 0:
        evidence += f". On its worst day it lost {total(worst)}, and a price spike could cost more"
    return Finding(
        f"Adjusting the contracts as advised would have {'saved' if saving >= 0 else 'lost'}"
        f" {total(abs(saving))}.",
        f"{evidence}.",
        ADVICE,
    )


def _with_the_system(portfolio: Portfolio) -> Iterator[Finding]:
    if not is_known(correlation := portfolio.assessment.correlation):
        return
    claim = f"It tended to {'add to' if correlation > 0 else 'ease'} the system's imbalance."
    if abs(correlation) < _LEAST_CORRELATION:
        claim = "Its imbalance had little to do with the system's."
    yield Finding(claim, f"Their correlation was {number(correlation, 2)}.", POSITION)


def _figures(portfolio: Portfolio) -> Iterator[KeyFigure]:
    a, money = portfolio.assessment, portfolio.money
    if is_known(a.cost):
        label = f"{'Cost' if a.cost >= 0 else 'Gain'} against the exchange"
        yield glance.figure(label, "cost", abs(a.cost), money)
    label = f"Imbalance {'bill' if a.bill >= 0 else 'receipt'}"
    yield glance.figure(label, "bill", abs(a.bill), money)
    for label, energy_mwh in ("Shortfalls", a.short_mwh), ("Surpluses", a.long_mwh):
        share = (
            [f"{whole_percent(energy_mwh / a.metered_mwh)} of metered energy"]
            if a.metered_mwh > 0
            else []
        )
        yield glance.figure(label, "energy_mwh", energy_mwh, money, share)
