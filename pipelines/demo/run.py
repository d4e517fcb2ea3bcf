"""The demo: simulated files through the ordinary pipeline, to the ordinary reports."""

from datetime import date
from pathlib import Path

import numpy as np

from pipelines.defs.launch import launch
from pipelines.demo import great_britain, hungary
from pipelines.errors import UserError
from pipelines.publishing.market_reports import publish_comparison, publish_window
from pipelines.warehouse.store import reading
from pipelines.workspace import Workspace
from reports.window import Window

_SEED = 2021
_QUARTER = Window("quarter", date(2021, 1, 1))


def run_demo(workspace: Workspace) -> list[Path]:
    """Returns the reports' files, with the index last."""
    folder = workspace.home / "simulated-files"
    if not folder.exists() and (workspace.archive.exists() or workspace.warehouse.exists()):
        raise UserError(
            f"{workspace.home} holds other data; give the demo a folder of its own with --home."
        )
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(_SEED)
    for market in great_britain, hungary:
        for name, body in market.files(random, _QUARTER.first_day, _QUARTER.last_day):
            if not (folder / name).exists() or (folder / name).read_bytes() != body:
                (folder / name).write_bytes(body)
    if failures := launch(workspace, "load", paths=[str(folder)]).notices.failures:
        raise UserError(" ".join(failures))
    with reading(workspace.warehouse) as db:
        month = Window.around("month", _QUARTER.last_day)
        issued = [publish_window(workspace, db, code, month) for code in ("GB", "HU")]
        issued.append(publish_comparison(workspace, db, [], _QUARTER))
    return [
        *(file for edition in issued for file in edition.files),
        workspace.reports / "index.html",
    ]
