"""One figure over the last 13 months, for a headline about a change or a record."""

from dataclasses import replace

import pandas as pd

from reports.drawing import charts, style
from reports.drawing.charts import Panel
from reports.market import prices
from reports.market.data import MarketData
from reports.model import Chart


def chart(data: MarketData, metric: str) -> Chart | None:
    if data.months[metric].count() < 2:
        return None
    if metric == "mean_short_price_per_mwh":
        trend = prices.history(data)
        assert isinstance(trend, Chart)
        return replace(trend, title=f"The mean {data.price_name} from month to month")
    money = data.money
    name, factor, unit = {
        "short_share": ("The time that the system was short", 100, "% of time"),
        "short_price_sd_per_mwh": ("The price's volatility", 1, money.unit),
        "net_imbalance_cost": ("The net imbalance cost", 1e-6, f"million {money.currency}"),
    }[metric]
    return charts.series(
        f"{name} from month to month",
        f"{name}, by month.{prices.partial_months(data)}",
        pd.DataFrame({name: factor * data.history[metric]}).reset_index(),
        Panel(unit, {name: style.ACCENT}, is_bars=True, is_clipped=False),
    )
