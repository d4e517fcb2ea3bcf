"""A few periods from Germany, France, the Netherlands, the Nordic zones and Poland, made up."""

from tests.support.downloads import lines
from tests.support.operators import RTE_IMBALANCE, RTE_PRICES

GERMAN = "Datum;Zeitzone;von;bis;Einheit"
TIMES = ["00:00", "00:15", "00:30", "00:45", "01:00", "01:15"]
DUTCH = "Timeinterval Start Loc,Isp,Price Dispatch Up,Price Dispatch Down,Price Shortage"
ESETT = (
    "Date/Time UTC;MBA;Imbalance Purchase Price [EUR/MWh];Imbalance Sales Price [EUR/MWh];"
    "Up Regulation Price [EUR/MWh];Down Regulation Price [EUR/MWh];"
    "Imbalance and Spot Price Difference [EUR/MWh];Value of Avoided Activation;"
    "Incentivising Component;Dominating Direction of Regulation Power per MBA"
)
NORD_POOL = "Delivery Start (CET);Delivery End (CET)"


def german(headings, *rows, unit="EUR/MWh"):
    timed = (f"13.05.2024;CEST;{t};;{unit};{row}" for t, row in zip(TIMES, rows, strict=False))
    return lines(f"{GERMAN};{headings}", *timed)


def spanned(header, day, *rows):
    return lines(
        header, *(f"{day} {TIMES[n]};{day} {TIMES[n + 1]};{row}" for n, row in enumerate(rows))
    )


FILES = {
    "rebap": german(
        "reBAP unterdeckt;reBAP ueberdeckt",
        *("120;120", "-5;-5", "900;900", "50;50", "19998;300", "70;70"),
    ),
    "modules": german(
        "AEP Modul 1;AEP Modul 2;AEP Modul 3",
        *("100;120;N.E.", "-5;30;0,00", "200;150;900", "80;50;N.A.", "300;150;N.E.", "70;60;N.E."),
    ),
    "index": german("ID AEP in €/MWh", "100", "40", "120", "50", "120", "60"),
    "balance": german("Deutschland", "N.A.", "N.A.", "N.A.", "0", unit="MW"),
    "rte": spanned(
        RTE_IMBALANCE, "03/02/2025", "-9;HAUSSE;90;110", "9;BAISSE;-22;-18", "0;HAUSSE;45;55"
    ),
    "rte_prices": spanned(RTE_PRICES, "03/02/2025", "100;150;5;1", "80;0;-20;-40"),
    "tennet": lines(
        f"{DUTCH},Price Surplus,Regulation State",
        *(
            f"2025-02-03T00:00,{number},{row}"
            for number, row in enumerate(
                [",,0,0,-1", "80,20,80,20,2", "80,20,90,20,2", "80,20,90,20,2", ",,45,45,0"], 1
            )
        ),
    ),
    "ladder": lines("Date;PTE;minmin;posmin", "02/03/2025;3;80;100"),
    "volumes": lines(
        "Timeinterval Start Loc,Isp,Quantity Measurement Unit,Surplus,Shortage,Absolute,Imbalance",
        "2025-02-03T00:15,2,kWh,9000,1000,10000,8000",
    ),
    "esett": lines(
        ESETT,
        "13.05.2024/00:00;SE3;80;80;80;40;30;;;1",
        "13.05.2024/00:15;SE3;50;50;50;50;0;65,5;-15,5;0",
        "13.05.2024/00:30;SE3;0;0;0;0;0;0;0;0",
        "13.05.2024/00:00;FI;99;99;80;40;30;;;1",
    ),
    "nord_pool": spanned(
        f"{NORD_POOL};NO1 Down Price (EUR);NO1 Imbalance Price (EUR);NO1 Up Price (EUR)",
        "13.05.2024",
        *("50;70;70", "30;30;70"),
    ),
    "auction": lines(f"{NORD_POOL};NO1 Price (EUR)", "13.05.2024 00:00;13.05.2024 01:00;50"),
    "pse": lines(
        "dtime_utc,sk_cost,cen_cost,ceb_sr_cost,csdac_pln",
        "2025-02-03 00:15,-5,400,300,400",
        "2025-02-03 00:30,5,400,500,400",
        "2025-02-03 00:45,5,-0.01,500,0",
        "2025-02-03 01:00,0,500,500,400",
    ),
}
