"""Small files in each publisher's format. Every figure in them is made up."""

import io
import json
import zipfile
from datetime import date, timedelta

import openpyxl


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def insights(dataset, rows):
    return json.dumps({"metadata": {"datasets": [dataset]}, "data": rows})


def price_row(day="2021-04-13", period=1, price=50.0, niv=8.0, **changes):
    return {
        "settlementDate": day,
        "settlementPeriod": period,
        "createdDateTime": "2021-11-01T00:00:00Z",
        "systemSellPrice": price,
        "systemBuyPrice": price,
        "netImbalanceVolume": niv,
        "sellPriceAdjustment": 0,
        "buyPriceAdjustment": 0,
    } | changes


def index_row(day="2021-04-13", period=1, price=55.0, volume=100.0, provider="APXMIDP"):
    return {
        "settlementDate": day,
        "settlementPeriod": period,
        "dataProvider": provider,
        "price": price,
        "volume": volume,
    }


def stack_row(volume, price, number=1, day="2021-04-13", period=1, **changes):
    return {
        "settlementDate": day,
        "settlementPeriod": period,
        "createdDateTime": "2021-11-01T00:00:00Z",
        "sequenceNumber": number,
        "id": f"UNIT-{number}",
        "acceptanceId": number,
        "bidOfferPairId": 1 if volume > 0 else -1,
        "cadlFlag": False,
        "soFlag": False,
        "storProviderFlag": False,
        "reserveScarcityPrice": None,
        "originalPrice": price,
        "volume": volume,
        "transmissionLossMultiplier": 1.0,
    } | changes


def worked_stack(**place):
    """10@50, 10@80, -12@20: NIV is 8 and the price 50."""
    return [
        stack_row(10, 50, 1, **place),
        stack_row(10, 80, 2, **place),
        stack_row(-12, 20, 1, **place),
    ]


def tibco_line(sent="00:22:33", subject="ISPSTACK", **fields):
    message = {"SD": "2021:04:13:00:00:00:GMT", "SP": 1}
    if subject == "ISPSTACK":
        message |= {"BO": "O", "SN": 1, "CI": "UNIT-1", "NK": 7, "NN": 1, "CF": "F", "SO": "F"}
        message |= {"PF": "F", "IP": 50.0, "IV": 10.0, "TM": 1.0}
    pairs = ",".join(
        f"{name}={value}" for name, value in (message | fields).items() if value is not None
    )
    return f"2021:04:13:{sent}:GMT: subject=BMRA.SYSTEM.{subject}, message={{{pairs}}}\n"


PORTAL_PRICES = """\
Settlement Date,Settlement Period,System Sell Price(GBP/MWh),System Buy Price(GBP/MWh),Net Imbalance Volume(MWh)
13/04/2021,1,40.5,1250.25,-1058.307
13/04/2021,2,-15,60,64.288
14/04/2021,48,16,16,0
"""
PORTAL_INDEX = """\
Settlement Date,Settlement Period,Market Index Data Provider Id,Market Index Volume (MWh),Market Index Price (£/MWh)
13 April 2021,1,APXMIDP ,300,40
13 April 2021,1,N2EXMIDP,100,60
13 April 2021,2,APXMIDP ,0,0
13 April 2021,2,N2EXMIDP,0,0
"""
BMREPORTS = (
    '<?xml version="1.0"?><PAGE><P217>Y</P217><ELEMENT><SD>2015-03-29</SD><SP>46</SP>'
    "<SSP>30.5</SSP><SBP>45.25</SBP><NIV>-70.5</NIV><SPPA>0.00</SPPA><BPPA>1.50</BPPA></ELEMENT></PAGE>"
)
ECB_RATES = "Date,USD,HUF,CYP,\n2023-10-16,1.05,390,N/A,\n2023-10-13,1.06,400,N/A,\n"
PLAIN = """\
market,start,minutes,currency,short_price,long_price,reference_price,system_imbalance_mwh
FR,2023-10-13 00:00,30,EUR,1250.5,40.25,60,-12.5
FR,2023-10-13 00:30,30,EUR,70,-3.75,61.125,1000.25
"""
OLD_EXPORT = """\
"Imbalance settlement period (CET/CEST)","+ Imbalance Price [EUR/MWh] - SCA|FR","- Imbalance Price [EUR/MWh] - SCA|FR","Currency","Status","Total Imbalance [MWh] - SCA|FR","Situation","Status"
"27.03.2022 01:00 - 27.03.2022 02:00","10.50","11.00","EUR","Estimated","5","Surplus","Final"
"27.03.2022 02:00 - 27.03.2022 03:00","","","","","","",""
"27.03.2022 03:00 - 27.03.2022 04:00","N/A","N/A","EUR","N/A","N/A","N/A","N/A"
"30.10.2022 02:00 - 30.10.2022 03:00","20.00","21.00","EUR","Estimated","6","Deficit","Final"
"30.10.2022 02:00 - 30.10.2022 03:00","30.00","31.00","EUR","Estimated","0","Balanced","Final"
"""
NEW_EXPORT = """\
"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period (CET/CEST)","Intraday Price (EUR/MWh)"
"26/03/2023 01:45:00 (CET) - 26/03/2023 03:00:00 (CEST)","BZN|HU","Without Sequence","40.19","",""
"29/10/2023 02:45:00 (CEST) - 29/10/2023 02:00:00 (CET)","BZN|HU","Without Sequence","12.16","",""
"29/10/2023 02:45:00 (CET) - 29/10/2023 03:00:00","BZN|HU","Without Sequence","10.74","",""
"""


def best_view(run="DF"):
    header = ["Date", "Run", *range(1, 51)]
    return workbook(
        Introduction=[["Run", "", "Date"]],
        SBP=[header, [date(2001, 4, 13), run, 21.5, 22.5]],
        SSP=[header, [date(2001, 4, 13), run, 2.5, -3.5]],
    )


def mavir_rows(side, rows, *, layout=2022, run="2023.11.14. 08:00:00", month="2023-10"):
    """A row is (date, interval, aFRR kWh, aFRR HUF, price per kWh, the system column)."""
    word = {"Poz": "Pozitív", "Neg": "Negatív"}[side]
    first = date.fromisoformat(f"{month}-01")
    end = (
        first + timedelta(days=44)
        if layout == 2026
        else (first + timedelta(days=31)).replace(day=1)
    )
    header = ["Dátum", "", "Kiegyenlítő- energia-elszámolási időszak"]
    for product in ("mFRR és RR", "aFRR"):
        header += [
            f"{word} {product} aktivált energia (kWh)",
            f"{word} {product} aktivált energia díja (HUF)",
        ]
    price = "kiegyenlítő energia egységára (HUF/kWh)"
    header += {
        2019: [f"{word} mérlegköri {price}", "Rendszer-állapot (kWh)"],
        2022: [f"Mérlegköri {price}", "Rendszer-irány (kWh)", "Elkerült aktiválás ára (HUF/kWh)"],
        2026: [f"{word} mérlegköri {price}", "Rendszer-irány (kWh)", "Rendszerállapot (kWh)"],
    }[layout]
    last = {2019: [], 2022: [70], 2026: [123]}[layout]
    body = [[day, "", interval, 0, 0, *figures, *last] for day, interval, *figures in rows]
    return [
        [f"Futtatás időpontja: {run}"],
        ["Időszak: ", f"{first} - {end}"],
        [],
        header,
        [],
        *body,
    ]


def mavir(side, rows, **options):
    return workbook(Sheet1=mavir_rows(side, rows, **options))


def entsoe_period(
    points,
    start="2023-10-12T22:00Z",
    end="2023-10-12T23:00Z",
    resolution="PT15M",
    value="price.amount",
    category=None,
):
    extra = f"<imbalance_Price.category>{category}</imbalance_Price.category>" if category else ""
    body = "".join(
        f"<Point><position>{at}</position><{value}>{amount}</{value}>{extra}</Point>"
        for at, amount in points.items()
    )
    interval = f"<timeInterval><start>{start}</start><end>{end}</end></timeInterval>"
    return f"<Period>{interval}<resolution>{resolution}</resolution>{body}</Period>"


def entsoe_series(*periods, curve="A03", currency="EUR", **fields):
    fields = {"currency_Unit__name": currency, "curveType": curve} | fields
    tags = {name.replace("__", "."): value for name, value in fields.items()}
    return f"<TimeSeries>{''.join(f'<{tag}>{value}</{tag}>' for tag, value in tags.items())}{''.join(periods)}</TimeSeries>"


def entsoe(kind, *series, area="10YFR-RTE------C", status="A02", created="2023-11-01T00:00:00Z"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?><Balancing_MarketDocument xmlns="urn:example:4:4">'
        f"<type>{kind}</type><createdDateTime>{created}</createdDateTime>"
        f"<docStatus><value>{status}</value></docStatus><area_Domain.mRID>{area}</area_Domain.mRID>"
        f"{''.join(series)}</Balancing_MarketDocument>"
    )


def imbalance_prices(long, short, period=None, **document):
    sides = {"A04": long, "A05": short}
    periods = (
        entsoe_period(points, value="imbalance_Price.amount", category=category, **period or {})
        for category, points in sides.items()
    )
    return entsoe("A85", *map(entsoe_series, periods), **document)


def volume_series(direction, points, business="A19", **period):
    return entsoe_series(
        entsoe_period(points, value="quantity", **period),
        curve="A01",
        businessType=business,
        flowDirection__direction=direction,
        quantity_Measure_Unit__name="MWH",
    )


def acknowledgement(text="No matching data found for Data item X"):
    return (
        "<Acknowledgement_MarketDocument"
        f' xmlns="urn:example"><Reason><code>999</code><text>{text}</text></Reason></Acknowledgement_MarketDocument>'
    )


def units(*listed):
    """The API's list, from each unit's id, name and fuel."""
    return json.dumps(
        [
            {"elexonBmUnit": unit, "nationalGridBmUnit": unit and unit[2:], "bmUnitName": name}
            | {"leadPartyName": "A party", "fuelType": fuel}
            for unit, name, fuel in listed
        ]
    )
