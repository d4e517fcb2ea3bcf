"""Simulated MAVIR workbooks under the 20% band, with day-ahead prices and euro rates."""

import io
import json
from collections.abc import Iterator
from datetime import date, datetime

import numpy as np
import pandas as pd
from xlsxwriter import Workbook

from analytics.pricing import hu, schemes
from pipelines.demo.series import clock, exchange_prices, wandering
from pipelines.local_time import DAY, month_end
from pipelines.reading.document import SIMULATED_MARK

_BAND = 0.2
_SINGLE_PRICE_DAY = date(2021, 5, 1)


def files(random: np.random.Generator, first: date, last: date) -> Iterator[tuple[str, bytes]]:
    hours, local = (clock(first, last, "Europe/Budapest", minutes) for minutes in (60, 15))
    days = pd.date_range(first, last)
    huf_per_eur = pd.Series((360 + 3 * wandering(random, len(days), 0.9)).round(2), days.date)
    rates = pd.DataFrame({"Date": days, "HUF": huf_per_eur.to_numpy(), "GBP": 0.87})
    yield "simulated-rates.csv", f"{SIMULATED_MARK}\n{rates.to_csv(index=False)}".encode()

    day_ahead = exchange_prices(random, hours, 52)
    reply = {
        "notice": SIMULATED_MARK,
        "unix_seconds": hours.as_unit("s").astype("int64").tolist(),
        "price": day_ahead.tolist(),
    }
    yield "simulated-day-ahead-bzn=HU.json", json.dumps(reply).encode()

    # From here in the workbooks' own units: kWh and HUF/kWh.
    reference = np.repeat(day_ahead, 4) * huf_per_eur[local.date].to_numpy() / 1000
    imbalance = (22_000 * wandering(random, len(local), 0.92) - 7000).round(2)
    sides = {}
    for side, direction, slope in ("Pozitív", 1, 0.9), ("Negatív", -1, 0.6):
        energy = np.maximum(direction * imbalance, 0) + random.exponential(400, len(local)) + 50
        unit_price = reference * (1 + direction * slope * random.lognormal(-0.3, 0.4, len(local)))
        manual = np.maximum(energy - 35_000, 0).round(2)
        automatic = (energy - manual).round(2)
        sides[side] = pd.DataFrame(
            {
                f"{side} mFRR és RR aktivált energia (kWh)": manual,
                f"{side} mFRR és RR aktivált energia díja (HUF)": (
                    manual * (unit_price + direction * reference / 2)
                ).round(2),
                f"{side} aFRR aktivált energia (kWh)": automatic,
                f"{side} aFRR aktivált energia díja (HUF)": (automatic * unit_price).round(2),
            }
        )
    upward, downward = (
        rows.iloc[:, 1::2].sum(axis=1) / rows.iloc[:, ::2].sum(axis=1) for rows in sides.values()
    )
    base = hu.day_ahead_bound(np.where(imbalance > 0, upward, downward), reference, imbalance > 0)

    ends = local + pd.Timedelta(minutes=15)
    period = pd.DataFrame(
        {
            "Dátum": local.strftime("%Y-%m-%d"),
            "Kiegyenlítő-energia-elszámolási időszak": local.strftime("%H:%M ")
            + ends.strftime("%H:%M"),
        }
    )
    for (side, rows), price in zip(sides.items(), schemes.band(base, _BAND), strict=True):
        table = period.join(rows)
        table[f"{side} mérlegköri kiegyenlítő energia egységára (HUF/kWh)"] = price.round(5)
        table["Rendszerállapot (kWh)"] = imbalance
        for month, part in table.groupby(period["Dátum"].str[:7]):
            yield (
                f"simulated-{side[:3]}-{month}.xlsx",
                _workbook(part, date.fromisoformat(f"{month}-01")),
            )


def plain_file(random: np.random.Generator, first: date, last: date) -> tuple[str, bytes]:
    """Prices alone, which read far quicker than workbooks. The band ends as it really did."""
    local = clock(first, last, "Europe/Budapest", 15)
    reference = 360 * exchange_prices(random, local, 52)
    imbalance_mwh = 22 * wandering(random, len(local), 0.92) - 7
    slope = np.where(imbalance_mwh > 0, 0.9, -0.6)
    base = reference * (1 + slope * random.lognormal(-0.3, 0.4, len(local)))
    short, long = schemes.band(base, np.where(local.date < _SINGLE_PRICE_DAY, _BAND, 0))
    rows = pd.DataFrame(
        {"market": "HU", "start_utc": local.tz_convert(None), "minutes": 15, "currency": "HUF"}
        | {"short_price": short, "long_price": long, "reference_price": reference}
        | {"system_imbalance_mwh": imbalance_mwh}
    )
    text = rows.to_csv(index=False, float_format="%.2f")
    return f"simulated-hu-prices-from-{first}.csv", f"{SIMULATED_MARK}\n{text}".encode()


def _workbook(table: pd.DataFrame, month: date) -> bytes:
    end = month_end(month) + DAY
    preamble = [
        SIMULATED_MARK,
        f"Futtatás időpontja: {end + 13 * DAY:%Y.%m.%d.} 08:00:00",
        f"Időszak: {month} - {end}",
    ]
    file = io.BytesIO()
    with Workbook(file) as workbook:
        workbook.set_properties({"created": datetime(2021, 1, 1)})  # the same bytes each time
        sheet = workbook.add_worksheet()
        sheet.write_column(0, 0, preamble)
        for column, name in enumerate(table):
            sheet.write_column(len(preamble) + 1, column, [name, *table[name].tolist()])
    return file.getvalue()
