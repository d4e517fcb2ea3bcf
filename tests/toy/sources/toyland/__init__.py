"""A made-up publisher, whose lines are `start, up, down, short price, long price, MWh`."""

from datetime import datetime
from functools import partial

from pipelines.local_time import days
from pipelines.sources.parsed import Parsed, Rows
from pipelines.sources.request import Arrival, Request
from pipelines.sources.source import Client, Format, Source


def plan(scope):
    for day in days(scope.first_day, scope.last_day):
        yield Request(f"toyland:/{day}", day, day, (2,), partial(fetch, f"/{day}"))


def fetch(route, http):
    return [Arrival(f"toyland:{route}", http.get(route, bytes).body)]


def parse(document, markets):
    heading, *lines = document.text.splitlines()
    if not heading.startswith("TOYLAND"):
        return None
    starts, *figures = zip(*(line.split(",") for line in lines), strict=True)
    up, down, short, long, volume = ([float(cell) for cell in column] for column in figures)
    period = {"market": "TOY", "minutes": 60, "currency": "EUR", "row_number": range(len(lines))}
    period["start_utc"] = [datetime.fromisoformat(start) for start in starts]
    published = {"short_price_per_mwh": short, "long_price_per_mwh": long}
    published["system_imbalance_mwh"] = volume
    bids = {"up_per_mwh": up, "down_per_mwh": down}
    rows = {"imbalance_versions": published, "toy_part_versions": bids}
    return Parsed("Toyland", [Rows(table, "settled", period | own) for table, own in rows.items()])


SOURCE = Source(
    name="toyland",
    title="Toyland",
    description="Made-up prices.",
    rank=77,
    credit="Made up by Toyland in {year}.",
    formats=(Format(("text",), parse),),
    client=Client("http://127.0.0.1:9", 5, plan, "TOY", lambda today: today),
)
