"""A GB period's stack, and what each step did to it."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from analytics.support.wording import some_of
from pipelines.engines.engine import AS_RULED, Grid, Lookup, Row, numbered, show

_ACTIONS = """
    stack_actions
    JOIN stack_steps USING (market, settlement_date, settlement_period, side, sequence_number)
    LEFT JOIN (SELECT unit_id AS listed, name, fuel FROM units) ON listed = stack_actions.unit_id
"""
_STEPS = ["volume_mwh", *(f"{step}_volume_mwh" for step in ("dmat", "arbitrage", "niv", "par"))]
_HEADINGS = ["Unit", "Flags", "Price", "Accepted", "De minimis", "Arbitrage", "NIV", "PAR", "Final"]
_FLAGS = {
    "SO": "is_so_flagged",
    "CADL": "is_cadl_flagged",
    "STOR": "is_stor",
    "repriced": "is_repriced",
}
_SETTERS_SHOWN = 10


def explain(lookup: Lookup) -> Iterator[str | Grid]:
    for summary in lookup("stack_summaries"):
        actions = lookup(_ACTIONS)
        in_force = next(row for row in lookup("recomputed_prices") if row["method"] in AS_RULED)
        for side in ("offer", "bid"):
            own = sorted((each for each in actions if each["side"] == side), key=_dearest_first)
            yield from ("", f"{side.title()}s, dearest first, with the MWh left after each step")
            yield Grid(_HEADINGS, map(_cells, own), (0, 1))
        if any(action["fuel"] for action in actions):
            yield from ("", "Accepted MWh by fuel", _by_fuel(actions))
        setters = _setters(actions)
        yield ""
        yield from numbered(_steps(summary, in_force, has_setters=bool(setters)))
        if setters:
            yield from _name_setters(setters)
        yield "Every method below changes only PAR, and keeps the scheme of that date."


def set_by(lookup: Lookup) -> str | None:
    (period,) = lookup("periods")
    if period["spread_per_mwh"]:  # the stack sets only one of two prices
        return None
    setters = _setters(lookup(_ACTIONS))
    if not setters:
        return "the default price, as no action was left in the stack"
    # A repriced action is in the price, but at what other actions asked.
    names = [_unit(each) + _name_and_fuel(each) for each in setters if not each["is_repriced"]]
    if any(each["is_repriced"] for each in setters):
        names.append("the replacement price")
    return some_of(dict.fromkeys(names), most=3)


def _setters(actions: list[Row]) -> list[Row]:
    """The actions whose volume is in the price, with the largest first and the repriced last."""
    return sorted(
        (action for action in actions if action["par_volume_mwh"]),
        key=lambda a: (a["is_repriced"], -abs(a["par_volume_mwh"]), a["sequence_number"]),
    )


def _dearest_first(action: Row) -> tuple[bool, float, int]:
    price, sign = action["price_per_mwh"], -1 if action["side"] == "offer" else 1
    return price is not None, sign * (price or 0), action["sequence_number"]


def _cells(action: Row) -> list[str]:
    return [
        _unit(action),
        " ".join(flag for flag, column in _FLAGS.items() if action[column]),
        show(action["price_per_mwh"]),
        *(show(action[step], 3) for step in _STEPS),
        show(action["final_price_per_mwh"]) if action["niv_volume_mwh"] else "",
    ]


def _by_fuel(actions: list[Row]) -> Grid:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for action in actions:
        is_adjustment = action["acceptance_id"] is None
        fuel = "adjustment actions" if is_adjustment else action["fuel"] or "unknown"
        totals[fuel][action["side"]] += abs(action["volume_mwh"])
    largest_first = sorted(totals.items(), key=lambda pair: (-pair[1].total(), pair[0]))
    rows = [[fuel, show(mwh["offer"], 3), show(mwh["bid"], 3)] for fuel, mwh in largest_first]
    return Grid(["Fuel", "Offers", "Bids"], rows)


def _steps(summary: Row, in_force: Row, *, has_setters: bool) -> list[str]:
    def mwh(name: str) -> str:
        return f"{show(summary[f'{name}_mwh'], 3)} MWh"

    niv_mwh = in_force["system_imbalance_mwh"]
    direction = "short" if niv_mwh > 0 else "long" if niv_mwh < 0 else "in balance"
    adjuster = summary["buy_adjuster_per_mwh" if niv_mwh > 0 else "sell_adjuster_per_mwh"]
    replacement = "not needed, as no unpriced volume is left"
    if summary["repriced_mwh"]:
        price = show(summary["replacement_price_per_mwh"])
        replacement = f"{mwh('repriced')} takes {price} (RPAR {summary['rpar_mwh']:g} MWh)"
    how = "nothing is left, so the market price applies, or 0 without one"
    if in_force["main_price_per_mwh"] is None:
        how = "the market price applies, but none is loaded, so the price is not known"
    elif has_setters:
        how = f"its loss-weighted mean, plus an adjuster of {show(adjuster or 0)}"
    return [
        f"Accepted: {mwh('offer')} of offers and {mwh('bid')} of bids",
        f"De minimis: {mwh('de_minimis')} dropped, in groups under {summary['dmat_mwh']:g} MWh",
        f"Arbitrage: {show(summary['arbitrage_mwh'] / 2, 3)} MWh cancelled on each side",
        f"Classification: {mwh('flagged')} is flagged, and unpriced if dearer than all the rest",
        f"NIV tagging: {show(niv_mwh, 3)} MWh is left, so the system is {direction}",
        f"Replacement price: {replacement}",
        f"PAR tagging: the dearest {summary['par_mwh']:g} MWh is kept",
        f"Price: {how}: {show(in_force['main_price_per_mwh'])}",
    ]


def _name_setters(setters: list[Row]) -> Iterator[str]:
    yield from ("", "The price was set by:")
    for action in setters[:_SETTERS_SHOWN]:
        name = _unit(action)
        if action["acceptance_id"] is not None:
            name += f", acceptance {action['acceptance_id']}"
        part = f"{show(action['par_volume_mwh'], 3)} MWh at {show(action['final_price_per_mwh'])}"
        if action["is_repriced"]:
            part += " (repriced)"
        yield f"  {name}: {part}{_name_and_fuel(action)}"
    if len(setters) > _SETTERS_SHOWN:
        yield f"  and {len(setters) - _SETTERS_SHOWN} more, with less volume or repriced"


def _name_and_fuel(action: Row) -> str:
    known = ", ".join(filter(None, (action["name"], action["fuel"])))
    return f" [{known}]" if known else ""


def _unit(action: Row) -> str:
    name = action["unit_id"] or "unnamed"
    return f"adjustment {name}" if action["acceptance_id"] is None else str(name)
