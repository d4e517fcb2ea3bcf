import re

from lxml import html

from pipelines.publishing.data_docs import write_data_docs
from pipelines.steps.checks import suite_results
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from tests.support import files
from tests.support.product import load, save


def test_pages_say_what_is_stored_and_are_linked_from_the_index(home, tmp_path, validated):
    load(home, save(tmp_path, "a.csv", files.PLAIN + "<script>,2023-10-13 02:00,30,EUR,1,1,,1\n"))
    load(home, save(tmp_path, "b.csv", files.PORTAL_PRICES))
    workspace = Workspace.at(home)
    with store.reading(workspace.warehouse) as db:
        write_data_docs(workspace, suite_results(db, followed=["FR", "GB"]), is_simulated=False)

    def page(name):
        return html.parse(workspace.reports / name).getroot()

    def text(name):
        return " ".join(" ".join(page(name).find("body").itertext()).split())

    assert "data-docs/index.html" in page("index.html").xpath("//a/@href")
    links = page("data-docs/index.html").xpath("//td/a/@href")
    assert all((workspace.data_docs / link).exists() for link in links)
    index = text("data-docs/index.html")
    assert re.search(r"imbalance_versions 1 of \d+ not met", index)
    assert "periods 6 of 6 met, 2 with exceptions that need no action 5 periods" in index
    periods = text("data-docs/periods.html")
    # France came in the earlier load, and its extreme price is still stored.
    assert "FR, from 2023-10-13 1 GB, from 2021-04-13 1" in periods
    assert "Every period has an exchange price" in periods
    assert "<SCRIPT> 1" in text("data-docs/imbalance_versions.html").replace(
        ", from 2023-10-13", ""
    )
    assert page("data-docs/imbalance_versions.html").xpath("//script") == []
