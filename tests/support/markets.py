"""Simulated markets in the plain format, with a known lean and known penalties."""

import io

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from analytics.sums import with_penalties


def errors(random, count, memory=0.9):
    """Standard normal, each remembering the last."""
    shocks = random.normal(size=count + 100) * np.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], shocks)[100:]


def periods(short, long, reference, imbalance, minutes=30, day_count=30):
    """A frame like the periods table. Each figure is a number, or has a value for each period."""
    given = [len(values) for values in (short, long, reference, imbalance) if np.ndim(values)]
    starts = pd.date_range("2021-04-01", periods=max(given, default=day_count * 48), freq="30min")
    figures = {
        "short_price_per_mwh": short,
        "long_price_per_mwh": long,
        "reference_price_per_mwh": reference,
        "system_imbalance_mwh": imbalance,
    }
    frame = pd.DataFrame(
        {
            "market": "XX",
            "start_utc": starts,
            "settlement_date": starts.normalize(),
            "minutes": minutes,
        }
        | figures
    )
    return with_penalties(frame.astype(dict.fromkeys(figures, float)))


def plain_csv(
    market="FR",
    first="2023-01-01",
    last="2023-01-31",
    *,
    spread=20.0,
    seed=1,
    minutes=60,
    drop=(),
    currency="EUR",
    **columns,
):
    """Labelled as simulated, as every such file must be."""
    random = np.random.default_rng(seed)
    end = pd.Timestamp(last) + pd.Timedelta(days=1)
    starts = pd.date_range(first, end, freq=f"{minutes}min", tz="Europe/Paris", inclusive="left")
    lean, reference = errors(random, len(starts)), 60 + 10 * errors(random, len(starts))
    main = reference + 15 * lean
    frame = pd.DataFrame(
        {
            "market": market,
            "start": starts.tz_convert("UTC").strftime("%Y-%m-%dT%H:%MZ"),
            "minutes": minutes,
            "currency": currency,
            "short_price": main + spread / 2,
            "long_price": main - spread / 2,
            "reference_price": reference,
            "system_imbalance_mwh": 100 * lean,
        }
        | columns
    )
    return "SIMULATED DATA\n" + frame.drop(columns=list(drop)).round(2).to_csv(index=False)


def changed_month(market, change=lambda rows: None, first="2023-01-01", last="2023-01-31", seed=1):
    """One price for all, and then whatever `change` does to the rows."""
    label, _, text = plain_csv(market, first, last, spread=0, seed=seed).partition("\n")
    rows = pd.read_csv(io.StringIO(text))
    change(rows)
    return f"{label}\n{rows.to_csv(index=False)}"
