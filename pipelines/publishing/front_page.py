"""reports/index.html: each market's month so far, and every edition."""

from collections import defaultdict
from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd

from analytics.support.windows import Window, Years, long_date
from pipelines.errors import UserError
from pipelines.health import market_health
from pipelines.local_time import now_utc
from pipelines.publishing.credits import credits_of
from pipelines.publishing.index import Edition, editions
from pipelines.publishing.recent import read_recent
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from reports.front import picture
from reports.front.month_so_far import month_so_far
from reports.pages import render_page
from reports.words.places import distinct

Entry = dict[str, Any]
_OTHERS = {"comparison": "Comparisons", "study": "Rule studies", "portfolio": "Portfolios"}


class _Loaded(NamedTuple):
    states: dict[str, Entry]  # each market's freshness and month so far
    credits: list[str]
    is_simulated: bool


def write_front_page(workspace: Workspace) -> None:
    """Call it while holding the turn for the reports."""
    reports: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for edition in reversed(editions(workspace)):
        subject, name = edition.folder.parts[-3:-1]
        reports[subject][name].append(_entry(workspace, edition))
    states, credits, is_simulated = _loaded(workspace)
    known = workspace.settings.markets
    codes = sorted({*reports, *states} - set(_OTHERS))
    names = distinct({code: known[code].name if code in known else code for code in codes})
    markets = [
        {"code": code, "name": names[code], "month": None, "loaded_to": "", "is_stale": False}
        | _reports_of(reports.get(code, {}))
        | states.get(code, {})
        for code in codes
    ]
    issues = [each for named in reports.values() for each in named.values()]
    page = render_page(
        "index.html",
        "Imbalance prices",
        is_simulated or any(entry["is_simulated"] for each in issues for entry in each),
        markets=sorted(markets, key=lambda market: (market["is_stale"], market["name"])),
        others={title: reports[key].values() for key, title in _OTHERS.items() if key in reports},
        has_data_docs=(workspace.data_docs / "index.html").exists(),
        today=long_date(now_utc().date()),
        frame=picture,
        credits=" ".join(credits).format(year=now_utc().year),
    )
    draft = workspace.reports / ".index.html"
    draft.write_text(page, "utf-8")
    draft.replace(workspace.reports / "index.html")


def _entry(workspace: Workspace, edition: Edition) -> Entry:
    path = edition.stem.relative_to(workspace.reports).as_posix()
    # Editions of the first layout have no headline.
    return {"headline": ""} | edition.record | {"number": edition.number, "path": path}


def _reports_of(reports: dict[str, list[Entry]]) -> Entry:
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
    return {
        "latest": latest and latest[1][0] | {"label": latest[0].label},
        "years": years,
        "histories": histories,
    }


def _loaded(workspace: Workspace) -> _Loaded:
    """Editions are listed even if the warehouse cannot be read."""
    settings = workspace.settings
    try:
        with store.reading(workspace.warehouse) as db:
            health = {each.market: each for each in market_health(db, settings, now_utc())}
            last_days = {code: each.last_date for code, each in health.items() if each.last_date}
            recent = read_recent(db, last_days, settings)
            shown = [each.periods for each in recent.values()]
            credits = credits_of(db, pd.concat(shown)) if shown else []
            is_simulated = store.is_simulated(db)
    except UserError:
        return _Loaded({}, [], is_simulated=False)
    states = {
        code: {
            "loaded_to": f"{day.day} {day:%b %Y}",
            "is_stale": bool(health[code].is_stale),
            "month": month_so_far(recent[code]),
        }
        for code, day in last_days.items()
    }
    return _Loaded(states, [] if is_simulated else credits, is_simulated)
