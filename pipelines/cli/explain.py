"""`imbalance explain`: one period's price, step by step, from what the warehouse stored."""

from typing import Annotated

import typer

from pipelines.cli.common import SIMULATED, Home, parse_date, print_table, printable, workspace_of
from pipelines.engines.engine import Grid, Period, Row, show
from pipelines.engines.registry import ENGINES
from pipelines.errors import UserError


def explain(
    context: typer.Context,
    market: Annotated[str, typer.Argument(help="The market's code.")],
    day: Annotated[str, typer.Argument(metavar="DATE", help="The local date.")],
    period: Annotated[int, typer.Argument(help="The settlement period, from 1.")],
    home: Home = None,
) -> None:
    """Show how one period's price came about."""
    from pipelines.warehouse.store import is_simulated, reading

    code, date = market.upper(), parse_date(day)
    if not code.replace("-", "").replace("_", "").isalnum():
        raise UserError(f"There is no market {market!r}.")
    with reading(workspace_of(context, home).warehouse) as db:
        lookup = Period(code, date, period).lookup(db)
        published, prices = lookup("periods"), lookup("recomputed_prices")
        if not (published or prices):
            ((last,),) = db.execute(
                "SELECT max(settlement_period) FROM periods"
                f" WHERE market = '{code}' AND settlement_date = '{date}'"
            ).fetchall()
            held = (
                f"the last period loaded for that day is {last}"
                if last
                else "`imbalance status` shows what is"
            )
            raise UserError(f"Nothing is loaded for {code}, {date}, period {period}; {held}.")
        if is_simulated(db):
            print(SIMULATED)
        print(
            f"{code}, {date}, period {period}, from"
            f" {(published or prices)[0]['start_utc']:%Y-%m-%d %H:%M} UTC"
        )
        for row in published:
            _published(row)
        if not prices:
            print(
                "\nNot recomputed: the actions behind this price are not loaded, or the rule of its"
                " date is not known. The published price stands."
            )
            return
        for line in (line for engine in ENGINES.values() for line in engine.explain(lookup)):
            if isinstance(line, Grid):
                print_table(line.headings, line.rows, line.text_columns)
            else:
                print(printable(line))
        _result(prices, lookup("reconciliation")[0])


def _published(row: Row) -> None:
    print(printable(f"Rules: {row['regime']}. Prices are in {row['currency']}/MWh."))
    print(
        f"Published ({row['source']}, {row['run']}): short price"
        f" {show(row['short_price_per_mwh'])}, long price {show(row['long_price_per_mwh'])},"
        f" system imbalance {show(row['system_imbalance_mwh'], 3)} MWh, exchange price"
        f" {show(row['reference_price_per_mwh'])}."
    )


def _result(prices: list[Row], reconciled: Row) -> None:
    print()
    rows = sorted(
        [row["method"], show(row["short_price_per_mwh"]), show(row["long_price_per_mwh"])]
        for row in prices
    )
    print_table(["Method", "Short price", "Long price"], rows)
    if any(row["method"] == "last_known" for row in prices):
        print("The published prices have stopped fitting these rules, so they may not be in force.")
    print(
        f"\nRecomputed {show(reconciled['recomputed_price_per_mwh'])} against published"
        f" {show(reconciled['published_price_per_mwh'])}:"
        f" {'a match' if reconciled['is_match'] else 'no match'} ({reconciled['reason']})."
    )
