"""Every engine, found from the folders here."""

from pipelines.engines.engine import Engine
from pipelines.markets import Market
from pipelines.support.installed import declared

ENGINES: dict[str, Engine] = {
    engine.name: engine for engine in declared("pipelines.engines", "ENGINE")
}


def engine_of(market: Market) -> Engine | None:
    return ENGINES[market.engine] if market.engine else None
