"""Every table that the pipeline fills, gathered from the common declarations and the engines'."""

from pipelines.engines.registry import ENGINES
from pipelines.ingest.datasets import COMMON_DATASETS
from pipelines.ingest.load import DOCUMENTS_SUITE
from pipelines.ingest.quarantine import suite_of
from pipelines.models import balancing, metrics, prices, rule_breaks, rule_changes, screening
from pipelines.models.graph import Graph, is_working
from pipelines.support.installed import ANALYTICS, PIPELINES, code_version
from pipelines.warehouse import schema

DATASETS = {
    dataset.name: dataset
    for dataset in (
        *COMMON_DATASETS,
        *(d for engine in ENGINES.values() for d in engine.datasets()),
    )
}
GRAPH = Graph(
    [
        *screening.MODELS,
        *prices.MODELS,
        *(model for engine in ENGINES.values() for model in engine.models()),
        *balancing.MODELS,
        *rule_breaks.models({name: engine.excused_reasons for name, engine in ENGINES.items()}),
        *metrics.MODELS,
        *rule_changes.MODELS,
    ]
)
# Filled from the archive's documents, and from other tables.
LOADED_TABLES = [
    "documents",
    "quarantine",
    *(table for dataset in DATASETS.values() for table in (dataset.name, *dataset.also_writes)),
]
DERIVED_TABLES = list(
    dict.fromkeys(name for model in GRAPH.models for name in model.writes if not is_working(name))
)
SUITES = {
    suite.table: suite
    for suite in (
        DOCUMENTS_SUITE,
        *map(suite_of, DATASETS.values()),
        *(suite for model in GRAPH.models for suite in model.suites),
    )
}
# Of the code from the archive to the loaded tables, and of that from those to the derived ones.
# Engines are in both, since they say how their own inputs are checked and merged.
LOADING_VERSION = code_version(
    *(PIPELINES / name for name in ("reading", "sources", "ingest", "engines", "markets.py"))
)
DERIVING_VERSION = code_version(
    *(PIPELINES / name for name in ("models", "engines", "expectations", "markets.py")),
    *(schema.SQL / name for name in ("models", "suites")),
    ANALYTICS,
)
# What reports read, from which follow their lineage and when they are out of date. A test holds
# these to their queries. The first is for any span of periods, and the others add to it.
PERIOD_READS = {"periods", "regulation", "reference_prices"}
HISTORY_READS = PERIOD_READS | {"events", "rule_changes", "rule_breaks"}
WINDOW_READS = PERIOD_READS | {"events", "rule_breaks", "recomputed_prices", "reconciliation"}
WINDOW_READS |= {"revisions", "quarantine", "set_aside"}
WINDOW_READS |= {table for engine in ENGINES.values() for table in engine.report_reads}
EARLIER_MONTH_READS = {"monthly_metrics", "coverage"}
PROVENANCE_READS = {"documents", "internal_document_months"}  # for credits, and not for figures
REPORT_READS = WINDOW_READS | HISTORY_READS | EARLIER_MONTH_READS | PROVENANCE_READS
