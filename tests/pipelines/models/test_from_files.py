"""What one model cannot show: files that arrive in turn, and the engines' dated rules."""

import pytest

from tests.support import files
from tests.support.files import insights, price_row, stack_row
from tests.support.markets import plain_csv
from tests.support.product import load, one, query, save

HEADER = (
    "market,start,minutes,currency,short_price,long_price,reference_price,system_imbalance_mwh\n"
)


def plain(folder, name, *rows, year=2024):
    return save(folder, name, HEADER + "".join(f"{row}\n" for row in rows), year)


def references(home):
    return [
        price
        for (price,) in query(
            home, "SELECT reference_price_per_mwh FROM periods ORDER BY market, start_utc"
        )
    ]


def test_rates_arriving_later_fill_in_the_metrics(home, tmp_path):
    days = (
        "2023-10-13",
        "2023-10-15",
        "2023-10-16",
        "2023-10-30",
    )  # a Friday, Sunday, Monday, and much later
    rows = [
        row
        for day in days
        for row in (f"HU,{day} 00:00,15,HUF,50000,30000,,5", f"HU,{day} 00:00,60,EUR,,,100,")
    ]
    outcome = load(home, plain(tmp_path, "a.csv", *rows))
    assert "4 periods whose exchange price lacks a currency rate" in " ".join(outcome.warnings)
    summary = (
        "SELECT mean_spread_per_mwh, short_share, mean_short_penalty_per_mwh FROM monthly_metrics"
    )
    assert one(home, summary) == (20_000, 1, None)

    load(home, save(tmp_path, "rates.csv", files.ECB_RATES))
    assert references(home) == [40_000, 40_000, 39_000, None]
    assert one(home, summary) == pytest.approx((20_000, 1, 31_000 / 3))
    assert one(home, "SELECT mean_spread_per_mwh FROM euro_metrics") == pytest.approx(
        (50 + 50 + 20_000 / 390) / 3
    )


@pytest.mark.usefixtures("prices_only")
def test_reversed_volume_sign_is_warned_of(home, tmp_path):
    reversed_sign = "".join(
        f"{start},{-float(volume)}\n" if line.startswith("NL") else f"{line}\n"
        for line in plain_csv("NL").splitlines()
        for start, _, volume in [line.rpartition(",")]
    )
    paths = save(tmp_path, "sound.csv", plain_csv("FR")), save(tmp_path, "nl.csv", reversed_sign)
    warnings = load(home, *paths).warnings
    assert [each[:2] for each in warnings if "sign may be reversed" in each] == ["NL"]


def test_gb_rules_follow_the_date_and_each_miss_has_its_reason(home, tmp_path):
    stack = [(400, 40, 1), (99, 60, 2), (1, 160, 3), (0.5, 900, 4)]
    days = {
        "2009-01-13": 0,
        "2015-01-13": 44.2,
        "2016-01-13": 62,
        "2019-01-13": 160,
        "2021-04-13": 530,
        "2021-04-14": 7,
    }
    stacks = [stack_row(*action, day=day) for day in days for action in stack]
    prices = [
        price_row(day, price=price, niv=500 + 0.5 * (day > "2020")) for day, price in days.items()
    ]
    save(tmp_path, "in/stacks.json", insights("ISPSTACK", stacks))
    save(tmp_path, "in/prices.json", insights("DISEBSP", prices))
    load(home, tmp_path / "in")
    assert query(
        home, "SELECT recomputed_price_per_mwh, reason FROM reconciliation ORDER BY start_utc"
    ) == [
        # PAR 500, and DMAT 1 drops the last action. P78's other price needs the index.
        (44.2, "reference_price_missing"),
        (62, "exact"),  # PAR 50
        (160, "exact"),  # PAR 1
        (530, "exact"),  # DMAT 0.1
        (530, "unexplained"),
    ]
    save(tmp_path, "later/index.json", insights("MID", [files.index_row("2015-01-13", price=30)]))
    save(
        tmp_path,
        "later/portal.csv",
        files.PORTAL_PRICES.splitlines()[0] + "\n13/04/2021,1,531,531,500.5\n",
    )
    load(home, tmp_path / "later")
    under_p78 = (
        "SELECT short_price_per_mwh, long_price_per_mwh FROM recomputed_prices WHERE method ="
        " 'in_force' AND year(start_utc) = 2015"
    )
    assert one(home, under_p78) == (44.2, 30)
    assert one(
        home, "SELECT is_match, reason FROM reconciliation WHERE settlement_date = '2021-04-13'"
    ) == (False, "price_restated")


def test_half_a_stack_is_not_priced_until_the_other_half_comes(home, tmp_path):
    *offers, bid = files.worked_stack()
    save(tmp_path, "in/offers.json", insights("ISPSTACK", offers))
    save(
        tmp_path, "in/prices.json", insights("DISEBSP", [price_row(price=52, buyPriceAdjustment=2)])
    )
    assert "1 stack not recomputed" in " ".join(load(home, tmp_path / "in").warnings)
    assert one(home, "SELECT count(*) FROM recomputed_prices") == 0
    load(home, save(tmp_path, "bids.json", insights("ISPSTACK", [bid])))
    assert one(home, "SELECT recomputed_price_per_mwh, is_match FROM reconciliation") == (52, True)


def test_poz_loads_alone_and_neg_completes_it(home, tmp_path):
    def workbook(side, price):
        rows = [("2019-03-13", "00:00 00:15", 2000, 100_000, price, 1500)]
        return save(tmp_path, f"{side}.xlsx", files.mavir(side, rows, layout=2019, month="2019-03"))

    outcome = load(home, workbook("Poz", 62))
    assert "1 period with a short price but no long price; import the Neg workbook" in " ".join(
        outcome.warnings
    )
    assert one(home, "SELECT short_price_per_mwh, long_price_per_mwh FROM periods") == (
        62_000,
        None,
    )
    load(home, workbook("Neg", 38))
    assert query(
        home,
        "SELECT method, short_price_per_mwh, long_price_per_mwh FROM recomputed_prices ORDER BY"
        " method",
    ) == [
        ("average", 50_000, 50_000),
        ("in_force", 62_000, 38_000),
        ("marginal", 50_000, 50_000),
    ]
    assert one(home, "SELECT reason FROM reconciliation") == "exact"
