"""RTE: France's imbalance prices, and the average and marginal prices of its balancing energy."""

from pipelines.sources.rte import client, prices
from pipelines.sources.source import TABLES, Format, Source

SOURCE = Source(
    name="rte",
    title="RTE",
    description="France's prices, system imbalance, trend, and average and marginal prices.",
    rank=37,
    credit="French prices and volumes: RTE.",
    formats=(
        Format(
            TABLES,
            prices.parse,
            "RTE's imbalance data",
            ("Heure de début", "Heure de fin", "Déséquilibre(MWh)", "Tendance"),
        ),
    ),
    client=client.CLIENT,
)
