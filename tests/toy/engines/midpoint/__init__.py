"""A made-up rule: the price is halfway between two bids, plus a fee."""

from pipelines.engines.engine import Engine, numbered
from pipelines.markets import RuleParameters


class Parameters(RuleParameters):
    fee_per_mwh: float = 0


def price(batch):
    from pipelines.models.regimes import in_force
    from pipelines.warehouse.sql import frame

    periods = frame(
        batch.db,
        """
        SELECT period.*, (up_per_mwh + down_per_mwh) / 2 AS middle
        FROM in_months('periods') AS period JOIN toy_bid_versions USING (market, start_utc)
        """,
    )
    for code, rows in periods.groupby("market"):
        rules = in_force(batch.markets[code], rows["settlement_date"], Parameters)
        ours, theirs = rows["middle"] + rules["fee_per_mwh"], rows["short_price_per_mwh"]
        prices = {f"{name}_price_per_mwh": ours for name in ("short", "long", "main")}
        yield "recomputed_prices", rows.assign(method="in_force", **prices)
        yield (
            "reconciliation",
            rows.assign(
                published_price_per_mwh=theirs,
                recomputed_price_per_mwh=ours,
                is_match=ours == theirs,
                reason=(ours == theirs).map({True: "exact", False: "whim"}),
            ),
        )


class Midpoint(Engine):
    name = "midpoint"
    parameters = Parameters

    def datasets(self):
        from pipelines.ingest.datasets import PERIOD_KEY, Dataset

        return [Dataset("toy_bid_versions", PERIOD_KEY)]

    def models(self):
        from pipelines.models.model import Model

        writes, reads = ("recomputed_prices", "reconciliation"), ("periods", "toy_bid_versions")
        return [Model(writes, reads, price)]

    def explain(self, lookup):
        for bids in lookup("toy_bid_versions"):
            yield from numbered([f"Halfway from {bids['down_per_mwh']} to {bids['up_per_mwh']}"])

    def report_notes(self, db, data):
        from reports.market.data import EngineNotes

        return EngineNotes(
            "its bids are not loaded", "Toyland splits the difference.", reasons={"whim": "a whim"}
        )


ENGINE = Midpoint()
