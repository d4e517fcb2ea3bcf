"""What a Hungarian report must say about its recomputed prices."""

from reports.market.data import EngineNotes, MarketData
from reports.plural import counted


def notes(data: MarketData) -> EngineNotes:
    caveat = (
        "The rule is inferred from MAVIR's workbooks. They give totals by product, not bids, so"
        " the marginal price here is the dearest product's mean: a lower bound on the true margin."
        " Average and marginal are the operator's own prices here, with no day-ahead bound and no"
        " band. A rule study of either keeps both, so its figures can differ. In this table only"
        " the rules in force include the bound, so they can be dearer than the marginal price."
    )
    if unbounded_count := data.periods["reference_price_per_mwh"].isna().sum():
        caveat += (
            f" It could not be applied in {counted(unbounded_count, 'period')} with no "
            "day-ahead price, so that row understates the published price's dearness."
        )
    return EngineNotes(missing_inputs="its activations are not loaded", caveat=caveat)
