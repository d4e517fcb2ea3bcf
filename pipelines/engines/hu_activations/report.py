"""What a Hungarian report must say about its recomputed prices."""

from duckdb import DuckDBPyConnection

from analytics.pricing.hu import NETTING_LEFT_OUT_FROM
from analytics.support.wording import counted
from pipelines.warehouse.sql import frame
from reports.market.data import EngineNotes, MarketData
from reports.words.caveat import Caveat


def notes(db: DuckDBPyConnection, data: MarketData) -> EngineNotes:
    caveat = (
        "The rule is inferred from MAVIR's workbooks. They give totals by product, not bids, so"
        " the marginal price here is the dearest product's mean: a lower bound on the true margin."
        " Average and marginal are shown with no day-ahead bound and no band, so the rules in force"
        " can be dearer than either. A rule study applies the bound and any band to them, so its"
        " figures can differ."
    )
    if unbounded_count := data.periods["reference_price_per_mwh"].isna().sum():
        caveat += (
            f" The bound could not be applied in {counted(unbounded_count, 'period')} with no "
            "day-ahead price, so the rules in force look milder here than they were."
        )
    return EngineNotes(
        missing_inputs="its activations are not loaded",
        caveat=caveat,
        imbalance_note=_imbalance_note(db, data),
    )


def _imbalance_note(db: DuckDBPyConnection, data: MarketData) -> Caveat | None:
    since = data.periods[data.periods["settlement_date"] >= str(NETTING_LEFT_OUT_FROM)]
    starts = since["start_utc"][since["party_imbalance_mwh"].notna()]
    if starts.empty:
        return None
    note = "Since 2022 MAVIR's published imbalance leaves out what was netted with other operators."
    query = "SELECT start_utc FROM activations WHERE market = ? AND start_utc BETWEEN ? AND ?"
    loaded = frame(db, query, data.code, starts.min(), starts.max())["start_utc"]
    if lacking_count := int((~starts.isin(loaded)).sum()):
        return Caveat(
            f"{note} In {counted(lacking_count, 'period')} without its activations, that figure"
            " stands in for the parties', so their lean and cost are probably understated.",
            "The lean and the cost are probably understated, for want of some activations.",
        )
    return Caveat(note)
