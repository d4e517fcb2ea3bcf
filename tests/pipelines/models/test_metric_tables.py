"""The metric tables, on simulated markets."""

import numpy as np
import pandas as pd

from pipelines.catalog import GRAPH
from pipelines.models.build import write
from pipelines.warehouse.sql import insert
from tests.support.markets import errors, periods
from tests.support.models import at, batch_of, built, database

MONTH = 30 * 48


def test_few_months_with_no_lean_get_a_verdict_in_any_of_their_hours():
    random, (model,) = np.random.default_rng(5), GRAPH.writers("hourly_metrics")
    frames = (
        periods(60, 40, 50, 100 * errors(random, MONTH, 0.5)).assign(market=str(trial))
        for trial in range(40)
    )
    rows = pd.concat(frames).assign(currency="EUR", regime="x")
    rows["local_hour"] = rows["start_utc"].dt.hour
    with database(["periods", *model.writes]) as db:
        insert(db, "periods", rows)
        months = [(code, pd.Timestamp("2021-04-01").date()) for code in rows["market"].unique()]
        write(model, batch_of(db, months))
        query = (
            "SELECT count(DISTINCT market) FROM hourly_metrics WHERE system_position <> 'balanced'"
        )
        # Untreated, 24 tests at 5% each would give about 28 of the 40.
        assert db.execute(query).fetchone()[0] <= 3


def test_an_event_names_the_units_that_set_its_price():
    def period(day, time, price):
        figures = {"short_price_per_mwh": price, "long_price_per_mwh": price, "spread_per_mwh": 0}
        return at("GB", f"2021-04-{day:02} {time}", **figures)

    times = {"17:00": "T_B-1", "17:30": "T_A-1", "18:00": "T_B-1", "03:00": "T_CALM-1"}
    rows = [
        period(day, time, 900 if day == 12 and time != "03:00" else 50)
        for day in range(1, 31)
        for time in times
    ]
    stacks = [at("GB", f"2021-04-12 {time}", setting_unit_id=unit) for time, unit in times.items()]
    found = built(
        "events", "first_period, last_period, setting_units", periods=rows, stack_summaries=stacks
    )
    assert found == [(35, 37, "T_B-1, T_A-1")]
