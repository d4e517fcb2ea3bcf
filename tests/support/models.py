"""Small tables in a database in memory, to test a model or a query from its input to its output."""

from contextlib import contextmanager
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pandas as pd

from analytics.sums import Assumptions
from pipelines.catalog import GRAPH
from pipelines.models.build import write
from pipelines.models.model import Batch
from pipelines.support.workers import Workers
from pipelines.warehouse import schema
from pipelines.warehouse.months import choose_months
from pipelines.warehouse.sql import insert
from tests.support.product import MARKETS, attached

_FILLERS = {"VARCHAR": "x", "BOOLEAN": False, "DATE": date(2000, 1, 1)}
_FILLERS["TIMESTAMP"] = datetime(2000, 1, 1)


def at(market, local_time, minutes=None, **columns):
    """A row for the period that starts then, on a day with no clock change."""
    local, minutes = datetime.fromisoformat(local_time), minutes or MARKETS[market].period_minutes
    start = local.replace(tzinfo=ZoneInfo(MARKETS[market].time_zone)).astimezone(UTC)
    return {
        "market": market,
        "start_utc": start.replace(tzinfo=None),
        "settlement_date": local.date(),
        "settlement_period": (local.hour * 60 + local.minute) // minutes + 1,
        "minutes": minutes,
        "currency": MARKETS[market].currency,
    } | columns


@contextmanager
def database(names=(), **rows):
    """Only these tables exist. A required column that a row leaves out gets a filler."""
    with attached(":memory:") as db:
        for name in {*names, *rows}:
            columns = schema.tables()[name].columns
            db.execute(f"CREATE TABLE {name} ({', '.join(f'{c.name} {c.type}' for c in columns)})")
            fillers = {c.name: _FILLERS.get(c.type, 0) for c in columns if c.is_required}
            insert(db, name, pd.DataFrame([fillers | row for row in rows.get(name, [])]))
        yield db


def batch_of(db, months):
    choose_months(db, months)
    return Batch(db, sorted(months), MARKETS, Assumptions(), Workers())


def built(table, columns, **inputs):
    """Some columns of a table, in the order of its periods, as its models build it."""
    models = GRAPH.writers(table)
    needed = {name for model in models for name in (*GRAPH.inputs(model), *model.writes)}
    rows = [row for rows in inputs.values() for row in rows if "market" in row]
    with database(needed, **inputs) as db:
        batch = batch_of(db, {(r["market"], r["settlement_date"].replace(day=1)) for r in rows})
        for model in models:
            for each in (*GRAPH.working_models(model), model):
                write(each, batch)
        return db.execute(f"SELECT {columns} FROM (FROM {table} ORDER BY ALL)").fetchall()
