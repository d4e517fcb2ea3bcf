"""Where the market would settle under each rule, and how far that can be trusted."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from analytics.equilibrium import Equilibrium
from analytics.support.wording import some_of
from reports.model import Table
from reports.rule_study.data import RuleStudy, ScenarioResult
from reports.words.numbers import ABSENT, interval, is_known, number, percent, rounded

# For each real move to one price: the data that the model was fitted to, the short share there and
# at its equilibrium, and the share in the years before and after. A test recomputes them all.
REFORMS = {
    "Great Britain, 5 November 2015": ("March 2015", 0.445, 0.418, 0.433, 0.291),
    "Hungary, 1 May 2021": ("2019", 0.478, 0.502, 0.462, 0.549),
}
TRUST = (
    "Settled figures come from a model. Tried on two real moves to one price, in Great Britain and"
    " Hungary, it had both directions right, but the real moves were about 5 and 3.5 times as"
    " large. Other things changed then too, and two cases prove little. Its intervals cover chance"
    " in the data, and not errors of the model."
)


def reforms_table() -> Table:
    rows = [
        [reform, fitted_to, *(f"{percent(a)} to {percent(b)}" for a, b in (shares[:2], shares[2:]))]
        for reform, (fitted_to, *shares) in REFORMS.items()
    ]
    return Table(
        "The time short, when one price was really brought in",
        ["Reform", "Fitted to", "The model", "The years before and after"],
        rows,
        "Great Britain also made its price more marginal that day, and fuel prices moved in both."
        " Its year before is inferred from prices, and its year after is from first estimates.",
        (0, 1),
    )


def is_clear(found: Equilibrium) -> bool:
    low_mw, high_mw = found.change_intervals["shift_mw"]
    return low_mw > 0 or high_mw < 0


def megawatts(found: Equilibrium, value_mw: float, *, signed: bool = False) -> str:
    """With a decimal only in a small market, where a whole MW is a large step."""
    return number(value_mw, int(found.in_force["party_imbalance_sd_mw"] < 200), signed=signed)


def is_unmoved(found: Equilibrium) -> bool:
    return megawatts(found, found.settled["shift_mw"]) == megawatts(found, 0)


def lean(found: Equilibrium) -> str:
    """Such as "lean 41 MW further long"."""
    shift_mw = found.settled["shift_mw"]
    size, way = f"{rounded(abs(shift_mw))} MW", "short" if shift_mw > 0 else "long"
    before, after = (
        "short" if each["upward_energy_mwh"] > each["downward_energy_mwh"] else "long"
        for each in (found.in_force, found.settled)
    )
    if before == way:
        return f"lean {size} further {way}"
    return (
        f"lean {size} less {before}" if before == after else f"swing {size} from {before} to {way}"
    )


def shift_interval(found: Equilibrium) -> str:
    return interval(*(megawatts(found, e, signed=True) for e in found.change_intervals["shift_mw"]))


def without_answer(study: RuleStudy) -> Iterator[str]:
    """Each reason once, with the rules that it is about."""
    for reason in dict.fromkeys(each.equilibrium.reason for each in study.results):
        if reason:
            own = [each.quoted for each in study.results if each.equilibrium.reason == reason]
            yield f"Where the market would settle under {some_of(own)} is not known: {reason}."


def side_by_side(study: RuleStudy, each: ScenarioResult) -> Iterator[Table]:
    found, money = each.equilibrium, study.money
    if not found.in_force:
        return
    is_in_millions = abs(found.in_force["net_imbalance_cost"]) >= 1e6
    cost_unit = f"million {money.currency}" if is_in_millions else money.currency

    def cost(value: Any, *, signed: bool = False) -> str:
        if is_in_millions:
            return number(value / 1e6, 2 * (money.decimals > 0), signed=signed)
        return number(value, signed=signed)

    def share(value: Any, *, signed: bool = False) -> str:
        return number(100 * value, 1, signed=signed)

    figures: dict[str, tuple[str, Callable[..., str]]] = {
        "Shift, + is shorter (MW)": ("shift_mw", partial(megawatts, found)),
        "Time parties are short (%)": ("short_share", share),
        f"Short price ({money.unit})": ("mean_short_price_per_mwh", money),
        f"Long price ({money.unit})": ("mean_long_price_per_mwh", money),
        f"Net imbalance cost ({cost_unit})": ("net_imbalance_cost", cost),
        "Upward energy (MWh)": ("upward_energy_mwh", number),
        "Downward energy (MWh)": ("downward_energy_mwh", number),
        "Upward reserve (MW)": ("upward_reserve_mw", partial(megawatts, found)),
        f"Party's cost ({money.unit} of demand)": (
            "party_cost_per_mwh",
            partial(number, decimals=money.decimals + 1),
        ),
    }
    rows = []
    for label, (name, show) in figures.items():
        row = [label, show(found.in_force.get(name, 0)), show(found.first_round.get(name, 0))]
        if found.settled:
            ends = (show(end, signed=True) for end in found.change_intervals[name])
            row += [show(found.settled[name]), show(found.change(name), signed=True)]
            row.append(interval(*ends))
        if (found.settled or name != "shift_mw") and row[1] != ABSENT:
            rows.append(row)
    headings = ["", "In force", "First round", "Settled", "Change", "95% interval"]
    yield Table(f"Under {each.quoted}", headings[: len(rows[0])], rows, _free_shift(found))


def _free_shift(found: Equilibrium) -> str:
    if "wedge_per_mwh" not in found.in_force:
        return ""
    in_force, under_rule = (
        f"{megawatts(found, shift_mw, signed=True)} MW"
        if is_known(shift_mw := each["free_shift_mw"])
        else "over two deviations"
        for each in (found.in_force, found.first_round)
    )
    return (
        f"The change is from in force to settled, over {found.period_count:,} periods. If parties"
        f" claimed every gain from leaning, the shift would be {under_rule} under this rule, and"
        f" {in_force} under the rules in force."
    )
