"""reports/index.html: each market's latest news and freshness, and every edition."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

from analytics.support.windows import Window, Years, long_date
from pipelines.errors import UserError
from pipelines.health import market_health
from pipelines.local_time import now_utc
from pipelines.publishing.index import Edition, editions
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from reports.drawing.sparkline import sparkline
from reports.pages import render_page

Entry = dict[str, Any]
_OTHERS = {"comparison": "Comparisons", "study": "Rule studies", "portfolio": "Portfolios"}
_TREND = """
    SELECT market, month, mean_short_price_per_mwh, currency FROM monthly_metrics
    WHERE mean_short_price_per_mwh IS NOT NULL AND day_count >= 14
    WINDOW own AS (PARTITION BY market)
    QUALIFY month > max(month) OVER own - INTERVAL 13 MONTH
        AND currency = arg_max(currency, month) OVER own
    ORDER BY market, month
"""


def write_front_page(workspace: Workspace) -> None:
    """Call it while holding the turn for the reports."""
    reports: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for edition in reversed(editions(workspace)):
        subject, name = edition.folder.parts[-3:-1]
        reports[subject][name].append(_entry(workspace, edition))
    states, is_simulated = _states(workspace)
    markets = [
        _market(workspace, code, reports.get(code, {})) | states.get(code, {})
        for code in sorted({*reports, *states} - set(_OTHERS))
    ]
    issues = [each for named in reports.values() for each in named.values()]
    page = render_page(
        "index.html",
        "Imbalance prices",
        is_simulated or any(entry["is_simulated"] for each in issues for entry in each),
        markets=sorted(markets, key=lambda market: not market["latest"]),
        others={title: reports[key].values() for key, title in _OTHERS.items() if key in reports},
        has_data_docs=(workspace.data_docs / "index.html").exists(),
        today=long_date(now_utc().date()),
    )
    draft = workspace.reports / ".index.html"
    draft.write_text(page, "utf-8")
    draft.replace(workspace.reports / "index.html")


def _entry(workspace: Workspace, edition: Edition) -> Entry:
    path = edition.stem.relative_to(workspace.reports).as_posix()
    # Editions of the first layout have neither.
    unset: Entry = {"headline": "", "key_figures": []}
    return unset | edition.record | {"number": edition.number, "path": path}


def _market(workspace: Workspace, code: str, reports: dict[str, list[Entry]]) -> Entry:
    windows, histories = [], []
    for name, issues in reports.items():
        try:
            windows.append((Window.parse(name), issues))
        except ValueError:
            with suppress(ValueError):
                histories.append((Years.parse(name).label, issues))
    windows.sort(key=lambda pair: (pair[0].last_day, pair[0].day_count), reverse=True)
    years: dict[int, list[tuple[str, list[Entry]]]] = defaultdict(list)
    for window, issues in windows:
        years[window.first_day.year].append((window.label, issues))
    # A quarter or a year may end on the same day as a month, whose news is the fresher.
    latest = max(
        windows, key=lambda pair: (pair[0].last_day, pair[0].kind == "month"), default=None
    )
    market = workspace.settings.markets.get(code)
    return {
        "name": market.name if market else code,
        "latest": latest and latest[1][0] | {"label": latest[0].label},
        "years": years,
        "histories": histories,
        "freshness": "",
        "is_stale": False,
        "trend": None,
    }


def _states(workspace: Workspace) -> tuple[dict[str, Entry], bool]:
    """Each loaded market's freshness and trend. The editions are listed even without them."""
    try:
        with store.reading(workspace.warehouse) as db:
            health = market_health(db, workspace.settings, now_utc())
            rows, is_simulated = db.execute(_TREND).fetchall(), store.is_simulated(db)
    except UserError:
        return {}, False
    states = {}
    for each in health:
        if each.last_date:
            own = [row[1:] for row in rows if row[0] == each.market]
            states[each.market] = {
                "freshness": f"Prices are loaded to {long_date(each.last_date)}.",
                "is_stale": each.is_stale,
                "trend": sparkline({month: price for month, price, _ in own}, own[0][2])
                if len(own) > 1
                else None,
            }
    return states, is_simulated
