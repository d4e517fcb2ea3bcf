"""`imbalance status`."""

from typing import TYPE_CHECKING

import typer

from pipelines.cli.common import SIMULATED, Home, print_table, printable, tell, workspace_of

if TYPE_CHECKING:
    from pipelines.health import Health

_FAILED_CHECKS = """
    WITH latest AS (
        FROM documents
        WHERE status <> 'withdrawn'
            AND origin IN (SELECT origin FROM documents WHERE status = 'failed')
        QUALIFY row_number() OVER (PARTITION BY origin ORDER BY receipt_id DESC) = 1
    )
    SELECT 'documents', 'not loaded', count(*), arg_max(origin || ': ' || note, receipt_id), true
    FROM latest WHERE status = 'failed' HAVING count(*) > 0
    UNION ALL
    SELECT 'quarantine', dataset || ' ' || check_name, count(*), min(reason),
        bool_or(document_id IN ({spoiled_documents}))
    FROM quarantine GROUP BY ALL
    UNION ALL
    SELECT 'reconciliation', market || ' ' || reason, count(*), 'from ' || min(settlement_date),
        false
    FROM reconciliation WHERE NOT is_match GROUP BY market, reason
    UNION ALL
    SELECT 'set_aside', market || ' ' || reason, count(*), 'from ' || min(settlement_date),
        reason = 'no_rate'
    FROM set_aside GROUP BY market, reason
    UNION ALL
    SELECT 'rule_breaks', market || ' ' || cause, sum(misfit_count), 'from ' || min(first_date),
        true
    FROM rule_breaks GROUP BY market, cause
    ORDER BY ALL
"""


def status(context: typer.Context, home: Home = None) -> None:
    """Coverage, gaps, freshness and failed checks. Exits with 1 when a market is stale."""
    from pipelines.health import kept_rows, market_health, other_alarms, silences, staleness
    from pipelines.local_time import now_utc
    from pipelines.warehouse.schema import SQL
    from pipelines.warehouse.store import is_simulated, reading

    workspace = workspace_of(context, home)
    settings = workspace.settings
    spoiled = (SQL / "suites/spoiled_documents.sql").read_text("utf-8")
    with reading(workspace.warehouse) as db:
        health = market_health(db, settings, now_utc())
        failed = db.execute(_FAILED_CHECKS.format(spoiled_documents=spoiled)).fetchall()
        kept = kept_rows(db)
        if is_simulated(db):
            print(SIMULATED)

    def share(value: float | None) -> str:
        return "" if value is None else f"{value:.1%}"

    print_table(
        [
            "Market",
            "From",
            "To",
            "Days with gaps",
            "First gap",
            "Exchange price",
            "Recomputed",
            "Stale",
        ],
        (
            [
                h.market,
                str(h.first_date or ""),
                str(h.last_date or ""),
                f"{h.gap_day_count:,}",
                str(h.first_gap or ""),
                share(h.reference_share),
                share(h.recomputed_share),
                {True: "yes", False: "no", None: "not followed"}[h.is_stale],
            ]
            for h in health
        ),
    )
    print("The two shares are of the periods that have prices.")
    standings = [_standing(each) for each in health if each.first_date]
    alarms = other_alarms([each for each in health if each.is_stale is not None], settings)
    for line in (*standings, *silences(health), *kept, *alarms):
        print(printable(line))
    for heading, needs_action in ("Failed check", True), ("For information", False):
        rows = [[*row[:2], f"{row[2]:,}", row[3]] for row in failed if row[4] == needs_action]
        if rows:
            print()
            print_table(["Table", heading, "Count", "Example"], rows, (0, 1, 3))
        elif needs_action:
            print("\nNo failed checks on the rows that are loaded.")
    problems = staleness(health) if health else ["No market has imbalance prices."]
    for problem in problems:
        tell(problem)
    if problems:
        raise typer.Exit(1)


def _standing(health: "Health") -> str:
    if not health.provisional_share:
        return f"{health.market}: all prices are settled, or from your own files."
    share = health.provisional_share
    part = "all" if share == 1 else f"{min(max(share, 0.001), 0.999):.1%} of the"
    return (
        f"{health.market}: {part} prices are indicative or preliminary, not settled, the first on "
        f"{health.first_provisional_date}."
    )
