"""What a Hungarian report must say about its recomputed prices."""

from reports.market.data import EngineNotes, MarketData
from reports.plural import counted


def notes(data: MarketData) -> EngineNotes:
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
    return EngineNotes(missing_inputs="its activations are not loaded", caveat=caveat)
