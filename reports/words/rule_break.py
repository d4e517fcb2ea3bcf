"""Saying that published prices no longer fit their rules, in a report, `status` or an alert."""

from dataclasses import dataclass
from datetime import date

_SIGNS = {
    "two_prices": "{count} have two prices, where the rules ({regime}) give one",
    "one_price": "{count} have one price, where the rules ({regime}) give two",
    "reconciliation": "{count} differ from what the rules ({regime}) give",
}


@dataclass(frozen=True)
class RuleBreak:
    regime: str
    cause: str
    first_date: date
    misfit_count: int
    period_count: int

    @property
    def sentence(self) -> str:
        count = f"{self.misfit_count:,} of {self.period_count:,} periods"
        sign = _SIGNS[self.cause].format(count=count, regime=self.regime)
        return (
            f"From {self.first_date} the published prices do not fit the rules that we know: "
            f"{sign}. The rules may have changed."
        )
