"""Stand-ins for five more publishers, with made-up figures that follow each one's rule."""

import json
import re
from base64 import b64encode
from urllib.parse import parse_qsl

import pandas as pd

from tests.support.server import Answer

CLIENT_ID, CLIENT_SECRET, BEARER = "our-client", "s3cret/of+the=client", "a-bearer-token"
API_KEY = "the-tennet-api-key"
ENVIRONMENTS = {
    "netztransparenz": {
        "NETZTRANSPARENZ_CLIENT_ID": CLIENT_ID,
        "NETZTRANSPARENZ_CLIENT_SECRET": CLIENT_SECRET,
    },
    "rte": {"RTE_CLIENT_ID": CLIENT_ID, "RTE_CLIENT_SECRET": CLIENT_SECRET},
    "tennet": {"TENNET_API_KEY": API_KEY},
}
_QUARTER = pd.Timedelta(minutes=15)


def _starts(start, end, freq="15min"):
    return pd.date_range(start, end, freq=freq, inclusive="left")


def _token_if(is_known):
    return Answer(json.dumps({"access_token": BEARER})) if is_known else Answer("{}", 401)


def _is_signed_in(asked):
    return asked.headers.get("Authorization") == f"Bearer {BEARER}"


def netztransparenz(asked):
    """A system 400 MW short, where module 2 at 120 beats module 1 at 100."""
    if asked.path == "/users/connect/token":
        form = dict(parse_qsl(asked.body.decode()))
        return _token_if((form["client_id"], form["client_secret"]) == (CLIENT_ID, CLIENT_SECRET))
    if not _is_signed_in(asked):
        return Answer("", 401)
    *_, name, start, end = asked.path.replace("/Qualitaetsgesichert", "").split("/")
    header, figures = {
        "reBAP": ("reBAP unterdeckt;reBAP ueberdeckt", "reBAP;Q;EUR/MWh;120,00;120,00"),
        "NRVSaldo": ("Deutschland", "NRV-Saldo;Q;MW;400,000"),
        "AEPModule": ("AEP Modul 1;AEP Modul 2;AEP Modul 3", "AEP;Q;EUR/MWh;100,00;120,00;0,00"),
        "IdAep": ("", ""),
    }[name]
    header = f"Datum;Zeitzone;von;bis;Datenkategorie;Datentyp;Einheit;{header}"
    rows = [f"{t:%d.%m.%Y;UTC;%H:%M};{t + _QUARTER:%H:%M};{figures}" for t in _starts(start, end)]
    if name == "IdAep":
        header = "Datum von;(Uhrzeit) von;Zeitzone;(Uhrzeit) bis;Zeitzone;ID AEP in €/MWh"
        rows = [f"{t:%F;%H:%M};UTC;{t + _QUARTER:%H:%M};UTC;100,000" for t in _starts(start, end)]
    return Answer("\r\n".join([header, *rows]))


def rte(asked):
    """A short system, an upward average of 100, and a k of 5%. The newest row comes first."""
    if asked.path == "/token/oauth/":
        basic = b64encode(f"{CLIENT_ID}:{CLIENT_SECRET}".encode()).decode()
        return _token_if(asked.headers.get("Authorization") == f"Basic {basic}")
    if not _is_signed_in(asked) or asked.headers["Accept"] != "text/csv":
        return Answer("", 401)
    header, figures = RTE_IMBALANCE, "-30.00;HAUSSE;95.00;105.00"
    if asked.path.endswith("/prices"):
        header, figures = RTE_PRICES, "100.00;150.00;20.00;10.00"
    span = (pd.Timestamp(asked.query[f"{edge}_date"]) for edge in ("start", "end"))
    rows = [
        f"{start:%d/%m/%Y %H:%M};{start + 2 * _QUARTER:%d/%m/%Y %H:%M};{figures}"
        for start in _starts(*(each.tz_convert("Europe/Paris") for each in span), "30min")[::-1]
    ]
    return Answer("\n".join(["Tendance du 31/01/2023", header, *rows, ""]))


RTE_IMBALANCE = (
    "Heure de début;Heure de fin;Déséquilibre(MWh);Tendance;"
    "Prix de Règlements des Ecarts Positifs (Euros/MWh);"
    "Prix de Règlements des Ecarts Négatifs (Euros/MWh)"
)
RTE_PRICES = (
    "Heure de début;Heure de fin;Prix moyen pondéré à la hausse;Prix le plus élevé;"
    "Prix moyen pondéré à la baisse;Prix le moins élevé"
)


def tennet(asked):
    """State 2, with the mid price of 90 above the upward one. The repeated hour is interleaved."""
    if asked.headers.get("apikey") != API_KEY:
        return Answer("", 401)
    first, end = (pd.to_datetime(asked.query[f"date_{e}"], dayfirst=True) for e in ("from", "to"))
    name = asked.path.rpartition("/")[2]
    number, step, figures = {
        "settlement-prices": (
            "isp",
            "15min",
            {"shortage": "90", "surplus": "20", "dispatch_up": "80", "dispatch_down": "20"}
            | {"regulation_state": 2},
        ),
        "settled-imbalance-volumes": (
            "isp",
            "15min",
            {"surplus": "1000", "shortage": "6000", "absolute": "7000", "imbalance": "-5000"},
        ),
        "balance-delta": ("sequence", "min", {"mid_price": "90.00"}),
    }[name]
    periods = []
    for day in _starts(first, end, "D"):
        edges = (each.tz_localize("Europe/Amsterdam") for each in (day, day + pd.Timedelta(days=1)))
        starts = _starts(*edges, step).strftime("%Y-%m-%dT%H:%M")
        points = [{"timeInterval_start": t, number: str(n)} for n, t in enumerate(starts, 1)]
        points.sort(key=lambda point: point["timeInterval_start"])
        periods.append({"Points": [point | figures for point in points]})
    series = {"Period": periods if len(periods) > 1 else periods[0]}
    return Answer(json.dumps({"Response": {"TimeSeries": [series]}}))


def esett(asked):
    """Upward regulation at 80, which is 30 above the day-ahead price."""
    zone = {"10YNO_1________2": "NO1", "10Y1001A1001A46L": "SE3", "10YFI_1________U": "FI"}
    starts = _starts(asked.query["start"], asked.query["end"])
    starts = starts[(starts >= "2023-05-21 22:00Z") | (starts.minute == 0)]
    figures = {"mba": zone[asked.query["mba"]], "imblSalesPrice": 80, "imblPurchasePrice": 80}
    figures |= {"upRegPrice": 80, "downRegPrice": 50, "mainDirRegPowerPerMBA": 1.0}
    figures |= {"imblSpotDifferencePrice": 30, "valueOfAvoidedActivation": None}
    return Answer(json.dumps([{"timestampUTC": f"{t:%FT%TZ}"} | figures for t in starts]))


def pse(asked):
    """Long parties, whose price the day-ahead one holds down to 300. A page has 60 rows."""
    days, _, done = asked.query.get("$after", asked.query.get("$filter")).partition("@")
    first, last = (pd.Timestamp(day) for day in re.findall(r"\d{4}-\d\d-\d\d", days))
    edges = (day.tz_localize("Europe/Warsaw") for day in (first, last + pd.Timedelta(days=1)))
    ends, done = _starts(*edges).tz_convert("UTC") + _QUARTER, int(done or 0)
    figures = {"sk_cost": 40, "cen_cost": 300, "ceb_sr_cost": 450, "csdac_pln": 300}
    reply = {"value": [{"dtime_utc": f"{t:%F %T}"} | figures for t in ends[done : done + 60]]}
    if done + 60 < len(ends):
        after = f"{first:%F}_{last:%F}@{done + 60}"
        reply["nextLink"] = f"https://pse.invalid/api/energy-prices?$after={after}"
    return Answer(json.dumps(reply))


ANSWERS = {each.__name__: each for each in (netztransparenz, rte, tennet, esett, pse)}
