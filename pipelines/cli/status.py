"""`imbalance status`."""

import typer

from pipelines.cli.common import SIMULATED, Home, print_table, tell, workspace_of

_FAILED_CHECKS = """
    WITH latest AS (
        FROM documents WHERE origin IN (SELECT origin FROM documents WHERE status = 'failed')
        QUALIFY row_number() OVER (PARTITION BY origin ORDER BY receipt_id DESC) = 1
    )
    SELECT 'documents', 'not loaded', count(*), arg_max(origin || ': ' || note, receipt_id)
    FROM latest WHERE status = 'failed' HAVING count(*) > 0
    UNION ALL
    SELECT 'quarantine', dataset || ' ' || check_name, count(*), min(reason)
    FROM quarantine GROUP BY ALL
    UNION ALL
    SELECT 'reconciliation', market || ' ' || reason, count(*), 'from ' || min(settlement_date)
    FROM reconciliation WHERE NOT is_match GROUP BY market, reason
    ORDER BY ALL
"""


def status(context: typer.Context, home: Home = None) -> None:
    """Coverage, gaps, freshness and failed checks. Exits with 1 when a market is stale."""
    from pipelines.health import market_health, staleness
    from pipelines.local_time import now_utc
    from pipelines.warehouse.store import is_simulated, reading

    workspace = workspace_of(context, home)
    with reading(workspace.warehouse) as db:
        health = market_health(db, workspace.settings, now_utc())
        failed = db.execute(_FAILED_CHECKS).fetchall()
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
    print("The two shares are of the periods that have prices.\n")
    if failed:
        print_table(
            ["Table", "Failed check", "Count", "Example"],
            ([table, check, f"{count:,}", example] for table, check, count, example in failed),
            (0, 1, 3),
        )
    else:
        print("No failed checks.")
    problems = staleness(health) if health else ["No market has imbalance prices."]
    for problem in problems:
        tell(problem)
    if problems:
        raise typer.Exit(1)
