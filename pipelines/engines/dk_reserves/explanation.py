"""A Danish period's parts, and the steps from them to its price."""

from collections.abc import Iterator

from pipelines.engines.engine import Grid, Lookup, Row, numbered, show

SETTERS = {"mfrr": "mFRR", "afrr": "aFRR", "spot": "the spot price"}
_DIRECTIONS = {1: "upward", -1: "downward", 0: "none"}


def explain(lookup: Lookup) -> Iterator[str | Grid]:
    for parts in lookup("dk_parts"):
        is_hourly = parts["minutes"] == 60
        rows = [
            [
                side,
                show(parts[f"mfrr_{side}_price_per_mwh"]),
                show(parts[f"afrr_{side}_price_per_mwh"]),
                show(parts[f"afrr_{side}_mw"]),
            ][: 2 if is_hourly else 4]
            for side in ("up", "down")
        ]
        headings = ["Direction", "mFRR, marginal", "aFRR, mean", "aFRR, MW"]
        yield from ("", Grid(headings[: len(rows[0])], rows), "")
        yield from numbered(_steps(parts, is_hourly))
        if not is_hourly:
            yield "The system imbalance above is Energinet's demand for balancing energy."
        yield "Below, mfrr_only is the price if aFRR did not count."


def _steps(parts: Row, is_hourly: bool) -> Iterator[str]:
    direction, spot = parts["direction"], show(parts["spot_price_per_mwh"])
    if direction is None:
        cause = "it takes a spot price to infer it" if is_hourly else "none is published"
        yield f"Dominating direction: {cause}, so the rule cannot be applied"
        return
    how = "which price alone left" if direction else "both prices or neither leaving"
    inferred = f", inferred from {how} the spot price of {spot}" * is_hourly
    yield f"Dominating direction: {_DIRECTIONS[direction]}{inferred}"
    if not direction:
        yield f"Price: the spot price, {spot}"
    elif parts["set_by"] is None:
        yield "Price: that direction's mFRR price is not published"
    else:
        which = "higher" if direction == 1 else "lower"
        choice = "that of" if is_hourly else f"the {which} of the reserves used that way, which is"
        yield f"Price: {choice} {SETTERS[parts['set_by']]}, at {show(parts['price_per_mwh'])}"
