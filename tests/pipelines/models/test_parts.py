"""What a declaration of parts can express, on Denmark's tables with a made-up rule."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from pipelines.engines.parts import Method, Priced
from pipelines.engines.registry import ENGINES
from pipelines.engines.scenarios import Scenario
from pipelines.errors import UserError
from pipelines.models.build import write
from pipelines.warehouse.schema import declared_in
from tests.support.models import at, batch_of, database
from tests.support.product import MARKETS, save

UP, WIDTH = "mfrr_up_price_per_mwh", "afrr_up_mw"
TIMES = [f"2025-10-13 00:{minute:02}" for minute in (0, 15, 30)]


def around_a_mean(parts):
    """As in France: a published band around an average, with a marginal price beside it."""
    direction = np.sign(parts["system_imbalance_mwh"])
    methods = {"marginal": parts[UP] + 100}
    return Priced(direction, parts[UP], np.full(3, "mfrr"), methods=methods, band=parts[WIDTH])


ENGINE = replace(
    ENGINES["reserves"],
    price=around_a_mean,
    published_apart=[[WIDTH]],
    methods={"marginal": Method("Marginal")},
    each_side="",
    directions=None,
)


@pytest.fixture
def db():
    published = zip(TIMES, (110, 110, 110), (90, 90, 80), (5, -5, 5), strict=True)
    periods = [
        at(
            "DK1",
            time,
            short_price_per_mwh=short,
            long_price_per_mwh=long,
            system_imbalance_mwh=mwh,
        )
        for time, short, long, mwh in published
    ]
    versions = [
        at("DK1", time, last_published_utc=datetime(year, 1, 1), **parts)
        for time in TIMES
        for year, parts in ((2026, {UP: 70}), (2027, {UP: 100}), (2028, {WIDTH: 0.1}))
    ]
    (model,) = ENGINE.models()
    with database(model.writes, periods=periods, dk_part_versions=versions) as db:
        write(model, batch_of(db, [("DK1", date(2025, 10, 1))]))
        yield db


def test_two_prices_from_two_documents_must_both_match(db):
    assert db.execute(
        "SELECT published_price_per_mwh, round(recomputed_price_per_mwh, 6), reason"
        " FROM reconciliation ORDER BY start_utc"
    ).fetchall() == [(110, 110, "exact"), (90, 90, "exact"), (80, 90, "unexplained")]


@pytest.mark.parametrize(
    ("rule", "prices"),
    [({}, [110, 90]), ({"price": "marginal"}, [220, 180]), ({"scheme": "single"}, [100, 100])],
)
def test_a_scenario_keeps_what_it_does_not_change(db, rule, prices):
    ((_, found),) = ENGINE.reprice(db, "DK1", MARKETS["DK1"], [Scenario(**rule)])
    assert list(found.iloc[0, :2]) == pytest.approx(prices)


def test_each_method_keeps_the_band_as_its_scenario_does(db):
    query = "SELECT DISTINCT short_price_per_mwh, long_price_per_mwh FROM recomputed_prices"
    assert db.execute(f"{query} WHERE method = 'marginal'").fetchall() == [(220, 180)]


def test_another_main_price_is_refused_where_two_prices_do_not_follow_from_one(db):
    def apart(parts):
        return replace(around_a_mean(parts), band=None, sides=(parts[UP] + 10, parts[UP] - 10))

    prices = replace(ENGINE, price=apart).reprice
    with pytest.raises(UserError, match="name a scheme"):
        list(prices(db, "DK1", MARKETS["DK1"], [Scenario(price="marginal")]))


def test_a_scenario_that_the_parts_cannot_give_is_refused():
    assert "each direction" in ENGINE.why_not(Scenario(scheme="dual"))


@pytest.mark.parametrize(
    "text",
    [
        "CREATE TABLE undescribed (\n    a INTEGER, -- A.\n);",
        "-- Two spaces.\nCREATE TABLE indented (\n  a INTEGER, -- A.\n);",
        "-- No description.\nCREATE TABLE bare (\n    a INTEGER,\n);",
        "-- Unknown.\nCREATE TABLE including (\n    -- include nothing\n);",
    ],
)
def test_a_table_declaration_that_is_not_understood_is_an_error(tmp_path, text):
    with pytest.raises(ValueError, match=str(tmp_path)):
        declared_in(save(tmp_path, "tables.sql", text))
