"""What is odd but possible. It loads, with a warning."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from pipelines.markets import currency_scale
from pipelines.validation.expectations import Rule, at_most, between, failing_rows
from reports.plural import counted

CHECKS = {
    "completeness": "Every local day has all its periods: 46, 48 or 50 in GB.",
    "reference_prices": "Every period has an exchange price, and a rate to convert it.",
    "extreme_prices": "No price is beyond 1,000 euros per MWh or their rough equivalent.",
    "price_order": "The long price is not above the short price.",
    "imbalance_sign": "Prices are higher when the system is short, as a right sign implies.",
}
EXTREME_PRICE_PER_MWH = 1000
_LEAST_PERIODS_EACH_WAY = 48


@dataclass(frozen=True)
class Finding:
    """One check's failures in one market. Findings of different months add up."""

    check: str
    market: str
    detail: str
    count: int
    first_date: pd.Timestamp


def period_findings(periods: pd.DataFrame) -> Iterator[Finding]:
    scale = periods["currency"].map(
        {name: currency_scale(name) for name in periods["currency"].unique()}
    )
    size = periods[["short_price_per_mwh", "long_price_per_mwh"]].abs().max(axis=1) / scale.astype(
        float
    )
    reference = periods["reference_price_per_mwh"]
    is_unconverted = reference.isna() & periods["reference_source"].notna()
    tested = periods.assign(
        size=size,
        unconverted=is_unconverted.astype(int),
        converted_reference=reference.mask(is_unconverted, 0),
        sign_evidence=_sign_evidence(periods),
    )
    no_reference = "with no exchange price, so no penalties; import or fetch one to fill them in"
    rules = [
        Rule(
            "reference_prices",
            no_reference,
            "ExpectColumnValuesToNotBeNull",
            {"column": "converted_reference"},
        ),
        between(
            "reference_prices",
            "whose exchange price lacks a currency rate; import the ECB's file",
            "unconverted",
            0,
            0,
        ),
        between(
            "extreme_prices", "with an extreme but legal price", "size", None, EXTREME_PRICE_PER_MWH
        ),
        between(
            "price_order", "with the long price above the short", "spread_per_mwh", -0.011, None
        ),
        between(
            "imbalance_sign",
            "in months when prices were lower in a short system than a long one; the publisher's"
            " volume sign may be reversed",
            "sign_evidence",
            0,
            None,
        ),
    ]
    return _findings(tested, rules)


def coverage_findings(days: pd.DataFrame) -> Iterator[Finding]:
    return _findings(
        days, [at_most("completeness", "with prices missing", "day_minutes", "priced_minutes")]
    )


def describe(findings: list[Finding]) -> Iterator[tuple[str, str]]:
    """Each check and its warning."""
    merged: dict[tuple[str, str, str], list[Finding]] = {}
    for finding in findings:
        merged.setdefault((finding.check, finding.market, finding.detail), []).append(finding)
    for (check, market, detail), parts in merged.items():
        amount = counted(
            sum(part.count for part in parts), "day" if check == "completeness" else "period"
        )
        yield (
            check,
            f"{market}, from {min(part.first_date for part in parts):%Y-%m-%d}: {amount} {detail}.",
        )


def _sign_evidence(periods: pd.DataFrame) -> pd.Series:
    """Each month's mean premium over the exchange price when short, less that when long."""
    middle = (periods["short_price_per_mwh"] + periods["long_price_per_mwh"]) / 2
    month = [periods["market"], periods["month"]]
    has_reference = periods["reference_price_per_mwh"].notna().groupby(month).transform("any")
    premium = middle - periods["reference_price_per_mwh"].where(has_reference, 0)

    def mean_when(is_wanted: pd.Series) -> pd.Series:
        chosen = premium.where(is_wanted).groupby(month)
        return chosen.transform("mean").where(chosen.transform("count") >= _LEAST_PERIODS_EACH_WAY)

    imbalance_mwh = periods["system_imbalance_mwh"]
    return mean_when(imbalance_mwh > 0) - mean_when(imbalance_mwh < 0)


def _findings(frame: pd.DataFrame, rules: list[Rule]) -> Iterator[Finding]:
    for rule, is_failing in zip(rules, failing_rows(frame, rules), strict=True):
        for market, days in frame[is_failing].groupby("market")["settlement_date"]:
            yield Finding(rule.check, market, rule.reason, len(days), days.min())
