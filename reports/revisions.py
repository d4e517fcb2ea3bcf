"""What changed since a report's last edition."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.support.wording import counted
from reports.model import Block, Report, Section, Table, Text
from reports.words.numbers import number

_NAMES = {
    "short_price_per_mwh": "Short price (per MWh)",
    "long_price_per_mwh": "Long price (per MWh)",
    "reference_price_per_mwh": "Exchange price (per MWh)",
    "system_imbalance_mwh": "System imbalance (MWh)",
    "party_imbalance_mwh": "Parties' imbalance, where it is not the system's (MWh)",
}


def as_edition(report: Report, edition: int, earlier: pd.DataFrame | None) -> Report:
    """The report, numbered. After the first, a section on its changes precedes the glossary."""
    report = replace(report, subtitle=f"{report.subtitle} · Edition {edition}")
    if edition == 1:
        return report
    blocks: list[Block] = [
        Text(f"This is edition {edition}. Edition {edition - 1} is kept beside it.")
    ]
    if earlier is not None and report.snapshot is not None:
        blocks.append(_changes(earlier, report.snapshot))
    *body, glossary, method = report.sections
    return replace(
        report,
        sections=[*body, Section("Revisions since the last edition", blocks), glossary, method],
    )


def snapshot(periods: pd.DataFrame) -> pd.DataFrame:
    figures = periods.set_index("start_utc")[list(_NAMES)]
    party_mwh = figures["party_imbalance_mwh"]
    return figures.assign(
        party_imbalance_mwh=party_mwh.where(party_mwh != figures["system_imbalance_mwh"])
    )


def changed_rows(earlier: pd.DataFrame, now: pd.DataFrame) -> list[list[str]]:
    """For each figure that differs, its row of the table of changes."""
    before, after = earlier.align(now)
    rows = []
    for column, name in _NAMES.items():
        change = after[column] - before[column]
        counts = [
            int((change.abs() > 1e-6).sum()),
            int((before[column].isna() & after[column].notna()).sum()),
            int((before[column].notna() & after[column].isna()).sum()),
        ]
        if any(counts):
            largest = change.loc[change.abs().idxmax()] if counts[0] else np.nan
            rows.append([name, *map(number, counts), number(largest, 2, signed=True)])
    return rows


def _changes(earlier: pd.DataFrame, now: pd.DataFrame) -> Block:
    if not (rows := changed_rows(earlier, now)):
        return Text(
            f"The published figures of its {counted(len(now), 'period')} are unchanged. What is new"
            " is in the recomputation, the periods it is compared with, the settings or the layout."
        )
    return Table(
        "Periods that changed", ["Figure", "Restated", "Added", "Withdrawn", "Largest change"], rows
    )
