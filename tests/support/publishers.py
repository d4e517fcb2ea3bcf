"""Stand-ins for the publishers, with made-up figures for whichever days are asked."""

import json
import re
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import pandas as pd

from tests.support import files, operators
from tests.support.server import Answer

TOKEN = "0f5c-the-secret-token"
MAVIR_DAY = "2023-10-29"


def _half_hours(first, last):
    starts = pd.date_range(
        first, last + timedelta(days=1), freq="30min", tz="Europe/London", inclusive="left"
    )
    days = pd.Series(starts.strftime("%Y-%m-%d"))
    return list(zip(days, days.groupby(days).cumcount() + 1, strict=True))


def elexon(asked, price=50.0):
    if "bmunits" in asked.path:
        return Answer(files.units(("T_A-1", "Plant A", "CCGT")))
    if match := re.search(r"system-prices/(.*)", asked.path):
        day = date.fromisoformat(match[1])
        created = f"2021-11-01T00:00:{price % 60:02.0f}Z"
        rows = [
            files.price_row(*period, price, createdDateTime=created)
            for period in _half_hours(day, day)
        ]
        return Answer(files.insights("DISEBSP", rows))
    if match := re.search(r"stack/all/(bid|offer)/(.*)/(\d+)", asked.path):
        rows = files.worked_stack(day=match[2], period=1) if match[3] == "1" else []
        return Answer(
            files.insights(
                "ISPSTACK", [row for row in rows if (row["volume"] > 0) == (match[1] == "offer")]
            )
        )
    first, last = (
        pd.Timestamp(asked.query[end]).tz_convert("Europe/London").date() for end in ("from", "to")
    )
    return Answer(
        files.insights("MID", [files.index_row(*period) for period in _half_hours(first, last)])
    )


def entsoe(asked):
    if asked.headers.get("SECURITY_TOKEN") != TOKEN:
        return Answer(f"<html>Unknown token {asked.headers.get('SECURITY_TOKEN')}</html>", 401)
    start, end = (
        datetime.strptime(asked.query[name], "%Y%m%d%H%M") for name in ("periodStart", "periodEnd")
    )
    span = {"start": f"{start:%Y-%m-%dT%H:%MZ}", "end": f"{end:%Y-%m-%dT%H:%MZ}"}
    area = asked.query.get("controlArea_Domain") or asked.query["in_Domain"]
    match asked.query["documentType"]:
        case "A85":
            return Answer(
                files.zipped(prices=files.imbalance_prices({1: 40}, {1: 60}, span, area=area))
            )
        case "A86":
            count = (end - start) // timedelta(minutes=15)
            volumes = files.volume_series("A02", dict.fromkeys(range(1, count + 1), 5), **span)
            return Answer(files.entsoe("A86", volumes, area=area))
        case "A44":
            # A series for each quarter-hour, so that a long day needs a second page.
            edges = [f"{edge:%Y-%m-%dT%H:%MZ}" for edge in pd.date_range(start, end, freq="15min")]
            series = [
                files.entsoe_series(files.entsoe_period({1: 45}, *pair)) for pair in pairwise(edges)
            ]
            if page := series[int(asked.query["offset"]) :][:100]:
                return Answer(files.entsoe("A44", *page, area=area))
    return Answer(files.acknowledgement())


def energy_charts(asked):
    first, last = (date.fromisoformat(asked.query[end]) for end in ("start", "end"))
    hours = pd.date_range(
        first, last + timedelta(days=1), freq="h", tz="Europe/Budapest", inclusive="left"
    )
    seconds = [int(hour.astimezone(UTC).timestamp()) for hour in hours]
    return Answer(
        json.dumps({"unix_seconds": seconds, "price": [100.0] * len(hours), "unit": "EUR / MWh"})
    )


def ecb(asked):
    return Answer(files.zipped(rates="Date,USD,HUF,\n2023-10-27,1.05,400,\n"))


def _long_day():
    """The 100 quarter-hours of the day on which the clocks go back, as MAVIR writes them."""
    starts = [f"{hour:02}:{minute:02}" for hour in range(24) for minute in range(0, 60, 15)]
    starts[12:12] = [start.replace(":", "+") for start in starts[8:12]]
    return [f"{start} {end}" for start, end in zip(starts, [*starts[1:], "00:00"], strict=True)]


def mavir(asked):
    """A library of two pages, whose second holds the one month that has files."""
    library = "https://mavir.example/web/riportok/kiegyenlito-energia-egysegarak"
    if match := re.search(r"/documents/1/(Poz|Neg)", asked.path):
        rows = [(MAVIR_DAY, interval, 1000, 50_000, 50, -1000) for interval in _long_day()]
        return Answer(files.mavir(match[1], rows))
    if match := re.search(r"/view_file/(Poz|Neg)", asked.path):
        return Answer(
            f'<input value="https://mavir.example/documents/1/{match[1]}.xlsx?t=1&amp;download=true">'
        )
    if "/view/" in asked.path:
        links = (
            f'<a href="{library}/-/view_file/{side}"> {side}_KE_egysegar_202310_20231114.xlsx</a>'
            for side in ("Poz", "Neg")
        )
        return Answer("".join(links))
    if "page" in asked.query:
        return Answer(f'<a href="{library}/-/view/7?a=1&amp;b=2">\n202310</a>')
    return Answer(
        f'<a href="{library}/-/view/8">202311</a> <a href="{library}?page=2">Következő</a>'
    )


def elia(asked):
    """A system 200 MW short, priced at 100 with an alpha of 4."""
    start, end = re.findall(r"date'(.*?)'", asked.query["where"])
    prices = ["imbalanceprice"]
    if "ods047" in asked.path:
        prices = ["positiveimbalanceprice", "negativeimbalanceprice"]
    figures = {"resolutioncode": "PT15M", "qualitystatus": "Validated", "systemimbalance": -200}
    figures |= {"alpha": 4, "marginalincrementalprice": 100, "marginaldecrementalprice": 30}
    starts = pd.date_range(start, end, freq="15min", inclusive="left")
    records = [{"datetime": t.isoformat()} | figures | dict.fromkeys(prices, 104) for t in starts]
    return Answer(json.dumps(records))


def energinet(asked):
    """Upward regulation at 80, over a spot price of 50."""
    dataset, changeover = asked.path.rpartition("/")[2], pd.Timestamp("2025-03-04 12:00")
    starts = pd.date_range(asked.query["start"], asked.query["end"], freq="15min", inclusive="left")
    time, figures = "HourUTC", {"SpotPriceEUR": 50}
    if dataset == "ImbalancePrice":
        time, starts = "TimeUTC", starts[starts >= changeover]
        figures |= {"ImbalancePriceEUR": 80, "SatisfiedDemand": 40, "DominatingDirection": 1}
        figures |= {"mFRRMarginalPriceUpEUR": 70, "mFRRMarginalPriceDownEUR": 50}
        figures |= {"aFRRUpMW": 3, "aFRRVWAUpEUR": 80, "aFRRDownMW": 0, "aFRRVWADownEUR": None}
    else:
        starts = starts[(starts < changeover) & (starts.minute == 0)]
    if dataset == "RegulatingBalancePowerdata":
        figures = {"ImbalancePriceEUR": 80, "ImbalanceMWh": -9}
        figures |= {"BalancingPowerPriceUpEUR": 80, "BalancingPowerPriceDownEUR": 50}
    (area,) = json.loads(asked.query["filter"])["PriceArea"]
    records = [{time: start.isoformat(), "PriceArea": area} | figures for start in starts[::-1]]
    return Answer(json.dumps({"total": 0, "dataset": dataset, "records": records}))


ANSWERS = {
    each.__name__: each for each in (elexon, entsoe, energy_charts, ecb, mavir, elia, energinet)
} | operators.ANSWERS
