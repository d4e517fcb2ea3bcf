"""The manual's links lead somewhere, its lists are whole, and its examples work."""

import re

import pytest

from pipelines.settings import read_settings
from pipelines.sources.registry import CLIENTS
from tests.support.product import MARKETS
from tests.support.real_data import ROOT

PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}


def page(name):
    return PAGES[ROOT / "docs" / f"{name}.md"]


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.S)


def anchors(text):
    headings = re.findall(r"^#+ (.+)", text, re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_every_link_leads_somewhere():
    broken = []
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            if not target.exists() or (anchor and anchor not in anchors(PAGES[target])):
                broken.append((path.name, file, anchor))
    assert broken == []


def test_every_market_and_source_is_listed():
    table = page("markets").partition("\n## ")[0]
    assert [code for code in MARKETS if f"`{code}`" not in table] == []
    for name, client in CLIENTS.items():
        assert f"`{client.default_url}`" in page("sources")
        assert f"`IMBALANCE_{name.upper()}_URL`" in page("commands")


@pytest.mark.parametrize("name", ["walkthrough", "commands"])
def test_the_settings_shown_are_accepted(name, tmp_path):
    (text,) = blocks(name, "toml")
    (tmp_path / "imbalance.toml").write_text(text)
    assert "GB" in read_settings(tmp_path / "imbalance.toml").refresh.markets


def test_the_query_in_python_runs(whole, monkeypatch, capsys):
    monkeypatch.setenv("IMBALANCE_HOME", str(whole))
    (code,) = blocks("walkthrough", "python")
    exec(code, {})
    assert "local_hour" in capsys.readouterr().out
