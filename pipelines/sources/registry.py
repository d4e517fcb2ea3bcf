"""Every source that can be fetched from, by the name that markets use for it."""

from pipelines.sources.ecb.client import ECB
from pipelines.sources.elexon.client import ELEXON
from pipelines.sources.energy_charts.client import ENERGY_CHARTS
from pipelines.sources.entsoe.client import ENTSOE
from pipelines.sources.mavir.client import MAVIR

SOURCES = {source.name: source for source in (ELEXON, MAVIR, ENERGY_CHARTS, ECB, ENTSOE)}
