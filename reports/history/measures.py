"""How each figure that is followed over the years is named and shown."""

from dataclasses import dataclass
from typing import Any, Literal

from reports.words.numbers import Money, is_known, number, percent, rounded, whole_percent


@dataclass(frozen=True)
class Measure:
    name: str
    kind: Literal["price", "share", "index", "total"]

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:]

    def axis(self, money: Money) -> tuple[float, str]:
        """What to multiply by, and the unit of the result."""
        return {
            "price": (1.0, money.unit),
            "share": (100.0, "%"),
            "index": (1.0, "Asymmetry"),
            "total": (1e-6, f"million {money.currency}"),
        }[self.kind]

    def show(self, value: Any, money: Money) -> str:
        if self.kind == "total" and is_known(value):
            return number(value / 1e6, 0 if abs(value) >= 1e9 else 1)
        if self.kind == "price":
            return money(value)
        return percent(value) if self.kind == "share" else number(value, 2)

    def with_unit(self, value: Any, money: Money) -> str:
        with_units = {"price": money.with_unit, "total": money.total}
        return with_units[self.kind](value) if self.kind in with_units else self.show(value, money)

    def roughly(self, value: float) -> str:
        return whole_percent(value) if self.kind == "share" else rounded(value)

    def move(self, before: float, after: float, money: Money) -> str:
        """Such as "fell from 19 to 7.4 GBP/MWh"."""
        verb, unit = (
            "rose" if after > before else "fell",
            f" {money.unit}" if self.kind == "price" else "",
        )
        return f"{verb} from {self.roughly(before)} to {self.roughly(after)}{unit}"

    def heading(self, money: Money) -> str:
        is_money = self.kind in ("price", "total")
        return f"{self.title} ({self.axis(money)[1]})" if is_money else self.title


MEASURES = {
    "mean_spread_per_mwh": Measure("the mean spread", "price"),
    "relative_spread": Measure("the spread as a share of the price", "share"),
    "mean_short_price_per_mwh": Measure("the mean short price", "price"),
    "mean_long_price_per_mwh": Measure("the mean long price", "price"),
    "short_price_sd_per_mwh": Measure("volatility", "price"),
    "relative_volatility": Measure("volatility as a share of the price", "share"),
    "short_share": Measure("the time that the system was short", "share"),
    "asymmetry": Measure("the asymmetry of the two prices", "index"),
    "directional_asymmetry": Measure("the asymmetry by direction", "index"),
    "net_imbalance_cost": Measure("the net imbalance cost", "total"),
}
