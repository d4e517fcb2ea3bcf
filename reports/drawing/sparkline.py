"""A small trend line for the front page, which is drawn without the charting library."""

from dataclasses import dataclass
from datetime import date

WIDTH, HEIGHT, _MARGIN = 260, 70, 6  # the first two are the template's viewBox


@dataclass(frozen=True)
class Sparkline:
    path: str  # in SVG's notation
    points: list[tuple[float, float, str]]
    caption: str


def sparkline(prices: dict[date, float], currency: str) -> Sparkline:
    """Of two or more months, in order. The line breaks at a month that is missing."""
    numbers = [12 * month.year + month.month for month in prices]
    low, high = min(prices.values()), max(prices.values())
    points, path = [], ""
    for number, (month, price) in zip(numbers, prices.items(), strict=True):
        x = _MARGIN + (WIDTH - 2 * _MARGIN) * (number - numbers[0]) / (numbers[-1] - numbers[0])
        y = HEIGHT - _MARGIN - (HEIGHT - 2 * _MARGIN) * (price - low) / (high - low or 1)
        path += f"{'L' if number - 1 in numbers else 'M'}{x:.1f} {y:.1f}"
        points.append((round(x, 1), round(y, 1), f"{month:%B %Y}: {price:,.2f} {currency}/MWh"))
    caption = (
        f"Mean price paid by short parties, {min(prices):%b %Y} to {max(prices):%b %Y}:"
        f" between {low:,.0f} and {high:,.0f} {currency}/MWh"
    )
    return Sparkline(path, points, caption)
