"""Axis ranges that a spike cannot flatten, and the sentence that admits it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.support.wording import counted
from reports.words.numbers import number


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    note: str

    @classmethod
    def of(cls, values: Any, noun: str = "value") -> "Scale":
        """The range of all values but those far outside the middle four fifths."""
        known = np.asarray(values, float).ravel()
        known = known[~np.isnan(known)]
        if not len(known):
            return cls(0, 1, "")
        tenth, ninetieth = np.quantile(known, [0.1, 0.9])
        reach = 2 * (ninetieth - tenth) or np.inf
        is_inside = (known >= tenth - reach) & (known <= ninetieth + reach)
        low, high, outside = known[is_inside].min(), known[is_inside].max(), known[~is_inside]
        margin = 0.15 * (high - low) or 0.5
        if not len(outside):
            return cls(low, high, "") if low < high else cls(low - margin, high + margin, "")
        furthest = number(outside[np.abs(outside - np.median(known)).argmax()])
        return cls(
            # The edge stands clear of the values that are to scale.
            max(low - margin, known.min()),
            min(high + margin, known.max()),
            f"Off the scale and drawn at its edge: {counted(len(outside), noun)}, reaching"
            f" {furthest}.",
        )

    def clip(self, values: Any) -> Any:
        return np.clip(np.asarray(values, float), self.low, self.high)
