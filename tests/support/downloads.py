"""Invented figures in the layouts of publishers' own downloads."""


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def tabbed(*rows):
    return lines(*rows).replace("|", "\t")


SMARD_GERMAN = lines(
    "Datum von;Datum bis;Deutschland/Luxemburg [€/MWh] Originalauflösungen;"
    "∅ Anrainer DE/LU [€/MWh] Originalauflösungen;DE/AT/LU [€/MWh] Originalauflösungen;"
    "Italien (Nord) [€/MWh] Berechnete Auflösungen",
    "29.10.2023 01:00;29.10.2023 02:00;1.234,50;7,00;-;11,00",
    "29.10.2023 02:00;29.10.2023 03:00;2,00;7,00;-;12,00",
    "29.10.2023 02:00;29.10.2023 03:00;3,00;7,00;-;-",
    "29.10.2023 03:00;29.10.2023 04:00;-4,00;7,00;-;14,00",
)
SMARD_ENGLISH = lines(
    "Date;Time of day;Hungary[€/MWh];Germany/Austria/Luxembourg[€/MWh]",
    "Mar 25, 2018;12:00 AM;1,234.5;21",
    "Mar 25, 2018;1:00 AM;2;22",
    "Mar 25, 2018;3:00 AM;3;23",
)
EMBER = lines(
    "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)",
    "Hungary,HUN,2020-01-13 00:00:00,2020-01-13 01:00:00,40",
    "Hungary,HUN,2020-01-13 01:00:00,2020-01-13 02:00:00,41",
    "Sweden,SWE,2020-01-13 00:00:00,2020-01-13 01:00:00,20",
    "Germany,DEU,2020-01-13 00:00:00,2020-01-13 01:00:00,30",
    "Germany,DEU,2020-01-13 01:00:00,2020-01-13 02:00:00,31",
)
ENERGY_CHARTS = lines(
    '"Prices are published under a licence, for: AT, BE",,,',
    "Datum (MEZ),Last,Day Ahead Auktion (DE-LU),Day Ahead Auktion EXAA (AT)",
    ',Leistung (MW),"Preis (EUR/MWh, EUR/tCO2)",Preis (EUR/MWh)',
    "2025-09-30T22:00+02:00,500,10,9",
    "2025-09-30T23:00+02:00,500,11,9",
    "2025-10-01T00:00+02:00,500,12,9",
    "2025-10-01T00:15+02:00,500,13,9",
)
_AREA = "DateTime(UTC)|ResolutionCode|AreaCode|AreaDisplayName|AreaTypeCode|MapCode"
LIBRARY_DAY_AHEAD = tabbed(
    f"{_AREA}|ContractType|Sequence|Price[Currency/MWh]|Currency|UpdateTime(UTC)",
    *(
        f"2025-09-13 00:00:00|{rest}|EUR|2025-09-12 11:00:00"
        for rest in (
            "PT60M|10Y1001A1001A82H|DE-LU|BZN|DE_LU|Day-ahead|1|50",
            "PT15M|10Y1001A1001A82H|DE-LU|BZN|DE_LU|Day-ahead|2|51",
            "PT60M|10YES-REE------0|ES|BZN|ES|Day-ahead| |52",
            "PT60M|10YES-REE------0|ES|BZN|ES|Intraday|1|53",
            "PT60M|10Y1001A1001A75E|IT-Sicily|BZN|IT_SICI|Day-ahead| |54",
        )
    ),
)
LIBRARY_PRICES = tabbed(
    f"{_AREA}|PositiveImbalancePrice[Currency/MWh]|PositiveScarcity[Currency/MWh]"
    "|NegativeImbalancePrice[Currency/MWh]|Currency|Status|UpdateTime(UTC)",
    "2021-09-13 00:00:00|PT15M|10Y1001A1001A73I|IT-North|SCA|IT|60||90|EUR|Final|",
    "2021-09-13 00:00:00|PT60M|10YCZ-CEPS-----N|CZ|SCA|CZ|1500||2500|CZK|Intermediate|",
)
LIBRARY_VOLUMES = tabbed(
    f"{_AREA}|TotalImbalanceVolume[MWh]|Difference[MWh]|Situation|Status|UpdateTime(UTC)",
    *(
        f"2023-09-13 00:{minute}:00|PT15M|10YNL----------L|NL|SCA|NL|{rest}|Final|"
        for minute, rest in (("00", "5||Surplus"), ("15", "6||Deficit"), ("30", "0||Symmetric"))
    ),
)
ACTIVATED_ENERGY = lines(
    "ISP (CET/CEST),Reserve Type,Source,Type of Product,Price Type,"
    "Generation Up Price [EUR/MWh] - SCA|NL,Not specified Down Price [EUR/MWh] - SCA|NL",
    "13.01.2021 00:00 - 13.01.2021 00:15,aFRR,Not Specified,N/A,AVERAGE,70,30",
    "13.01.2021 00:00 - 13.01.2021 00:15,mFRR,Not Specified,Standard,AVERAGE,200,",
)
BMRS = lines(
    "HDR,SYSTEM BUY SELL DATA",
    "SSB,20150113,1,30.5,45.5,F,P,NULL,120.5,0.00,1.50,,,578.5",
    "SSB,20150113,2,31.5,46.5,F,N,NULL,-80,0.00,0.00,31.5,0.000,578.5",
    "FTR,2",
    "HDR,MARKET INDEX DATA",
    "MID,APXMIDP,20150113,1,40.25,500",
    "FTR,1",
)
FRAME = lines(
    ",Long,Short,Imbalance Volume",
    "2024-01-13 00:00:00+01:00,10,20,5",
    "2024-01-13 00:15:00+01:00,11,21,-6",
)
OWN_TABLE = lines(
    "Bis,Preis (ct/kWh),Saldo [MW]",
    "13.01.2024 00:15,8.5,40",
    "13.01.2024 00:30,-1.2,-80",
)
OWN_HINTS = {
    "market": "DE",
    "columns": {"end": "Bis", "price": "Preis (ct/kWh)", "system_imbalance_mwh": "Saldo [MW]"},
    "clock": "local",
    "positive": "long",
}
ELIA = lines(
    "\ufeffDatetime;Quality status;Resolution code;System imbalance;Alpha;"
    "Marginal incremental price;Marginal decremental price;Positive imbalance price;"
    "Negative imbalance price",
    "2023-02-13T00:45:00+01:00;Not Validated;PT15M;-20.0;0.0;90.0;10.0;99.0;99.0",
    "2023-02-13T00:30:00+01:00;Validated;PT15M;450.0;50.0;90.0;-100.0;-150.0;-150.0",
    "2023-02-13T00:15:00+01:00;Validated;PT15M;-450.0;100.0;200.0;10.0;300.0;300.0",
    "2023-02-13T00:00:00+01:00;Validated;PT15M;-450.0;100.0;150.0;10.0;250.0;250.0",
)
ENERGINET = lines(
    "TimeUTC;PriceArea;BalancingDemand;ImbalancePriceEUR;SpotPriceEUR;DominatingDirection;aFRRUpMW;"
    "aFRRVWAUpEUR;aFRRDownMW;aFRRVWADownEUR;mFRRMarginalPriceUpEUR;mFRRMarginalPriceDownEUR",
    "2025-10-13 00:00;DK1;40;95,620003;50;1;0;95,620003;0;0;70;50",
    "2025-10-13 00:15;DK1;-80;20;50;-1;5;99;0;0;50;20",
    "2025-10-13 00:30;DK1;0;50;50;0;0;0;-2;10;50;50",
    "2025-10-13 00:45;DK1;;50;50;;0;0;0;0;50;50",
    "2025-10-13 01:00;DK1;4;0;-9;1;0;0;0;0;-9;-9",
    "2025-03-13 00:00;DK1;40;61;50;1;0;0;0;0;70;50",
)
