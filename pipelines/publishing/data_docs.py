"""Great Expectations' Data Docs: a page for each suite's result, beside the reports."""

import hashlib
import shutil
from collections.abc import Mapping

from pipelines.expectations.results import SuiteResult
from pipelines.publishing.front_page import write_front_page
from pipelines.support.installed import PIPELINES, code_version
from pipelines.support.locks import taking_turns
from pipelines.workspace import Workspace

_STAMP = ".results"


def write_data_docs(
    workspace: Workspace, results: Mapping[str, SuiteResult], is_simulated: bool
) -> None:
    """Pages that already show these results are left as they are."""
    shown = str([(table, result.results) for table, result in results.items()])
    version = code_version(PIPELINES / "publishing")
    stamp = hashlib.sha256(f"{shown} {is_simulated} {version}".encode()).hexdigest()
    folder = workspace.data_docs
    with taking_turns(workspace.home, "reports"):
        if (folder / _STAMP).exists() and (folder / _STAMP).read_text() == stamp:
            write_front_page(workspace)  # its freshness changes by the day
            return
        from pipelines.publishing.suite_pages import suite_pages  # it is slow to load

        pages = suite_pages(results, is_simulated)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for name, page in pages.items():
            (folder / f"{name}.html").write_text(page, "utf-8")
        write_front_page(workspace)
        (folder / _STAMP).write_text(stamp)
