"""A new source and a new price rule need one folder each, and a market's entry."""

import shutil

import pytest

from tests.support.other_code import running
from tests.support.product import query
from tests.support.real_data import ROOT
from tests.support.server import Answer, serving

TOY = ROOT / "tests/toy"
DAY = "TOYLAND\n2023-05-01 00:00,80,20,52,48,7\n2023-05-01 01:00,30,10,99,18,-4\n"


@pytest.mark.long
def test_a_toy_source_and_engine_give_prices_reconciliation_explain_and_a_report(tmp_path, home):
    code = tmp_path / "code"
    for folder in ("analytics", "pipelines", "reports", "sql"):
        shutil.copytree(ROOT / folder, code / folder)
    shutil.copy(ROOT / "dagster.yaml", code)
    for folder in ("sources/toyland", "engines/midpoint"):
        shutil.copytree(TOY / folder, code / "pipelines" / folder)
    with (code / "pipelines/markets.toml").open("a") as markets:
        markets.write((TOY / "market.toml").read_text())

    with serving(lambda asked: Answer(DAY)) as server, running(code) as run:
        output = run(
            home,
            ["run", "--market", "TOY", "--from", "2023-05-01", "--to", "2023-05-01"],
            ["explain", "TOY", "2023-05-01", "1"],
            IMBALANCE_TOYLAND_URL=server.url,
        )

    assert query(
        home,
        "SELECT published_price_per_mwh, recomputed_price_per_mwh, reason, source FROM"
        " reconciliation JOIN periods USING (start_utc) ORDER BY start_utc",
    ) == [(52, 52, "exact", "toyland"), (99, 22, "whim", "toyland")]
    assert "Here it was set by the midpoint." in output
    assert "Recomputed 52.00 against published 52.00: a match" in output
    page = (home / "reports/TOY/2023-05/edition-1/TOY-2023-05.html").read_text()
    assert "On the parties&#39; net imbalance it added 22 EUR" in page  # a fee of 2 on 11 MWh
    for words in ("Toyland splits the difference.", "No match: a whim", "by Toyland in 2023."):
        assert words in page
    assert (home / "reports/data-docs/toy_part_versions.html").exists()
