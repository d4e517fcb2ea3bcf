"""A little of everything: each kind of document, with restatements and an impossible row."""

from tests.support import files
from tests.support.files import insights, price_row, stack_row
from tests.support.markets import plain_csv


def mavir(side, price, **options):
    return files.mavir(side, [("2023-10-13", "00:00 00:15", 1000, 50_000, price, -1000)], **options)


def restated(price, day):
    return insights(
        "DISEBSP", [price_row(period=3, price=price, createdDateTime=f"2021-05-0{day}T00:00:00Z")]
    )


DOCUMENTS = {
    "api.json": insights("DISEBSP", [price_row()]),
    "portal.csv": files.PORTAL_PRICES,
    "index.csv": files.PORTAL_INDEX,
    "first.json": restated(10, 1),
    "second.json": restated(20, 2),
    "restored.json": restated(10, 3),
    "stack.json": insights(
        "ISPSTACK", [stack_row(5, 99, 9, createdDateTime="2021-04-14T00:00:00Z")]
    ),
    "restack.json": insights("ISPSTACK", files.worked_stack()),
    "poz.xlsx": mavir("Poz", 51),
    "neg.xlsx": mavir("Neg", 51),
    "poz-later.xlsx": mavir("Poz", 50, run="2024.01.14. 08:00:00"),
    "poz_elozetes.xlsx": mavir("Poz", 77, run="2024.02.01. 08:00:00", layout=2026),
    "a85.xml": (
        files.imbalance_prices(
            {1: 1}, {1: 2}, area="10YHU-MAVIR----U", created="2025-01-01T00:00:00Z"
        ).replace("EUR", "HUF")
    ),
    "rates.csv": files.ECB_RATES,
    "french.csv": plain_csv(first="2023-01-20", last="2023-02-10"),
    "impossible.json": insights("DISEBSP", [price_row(period=9), price_row(period=99)]),
}
