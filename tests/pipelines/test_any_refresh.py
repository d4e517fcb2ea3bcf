"""After a refresh, each newest edition says what a fresh one would, and was mailed once."""

import random
from collections import Counter
from datetime import date

import pytest

from pipelines import catalog
from pipelines.ingest.archive import open_archive
from pipelines.publishing import index
from pipelines.publishing.standing import Shelf
from pipelines.sources.request import Scope
from pipelines.steps.publish import publish
from pipelines.warehouse import store
from pipelines.workspace import Workspace
from reports.render import Rendered
from tests.support.mail import free_port, mailbox
from tests.support.markets import plain_csv
from tests.support.product import MARKETS, imbalance, load, save

DAYS = {"first": "2023-01-29", "last": "2023-02-02"}
RATES = "Date,HUF,CZK\n" + "".join(f"2023-{day},400,25\n" for day in ("01-27", "02-01"))
CONTENTS = [
    *(plain_csv("PT", **DAYS, seed=seed) for seed in (1, 2)),
    plain_csv("PT", **DAYS, currency="CHF"),
    plain_csv("PT", "2022-12-01", "2022-12-02"),
    plain_csv("CZ", **DAYS, currency="CZK"),
    RATES,
    RATES.replace("25", "26"),
]
SETTINGS = [
    "",
    "[economics]\nparty_count = 3\n",
    '[markets.PT]\nname = "Iberia, west"\n',
    '[markets.PT]\nregimes = [{ first_date = 2020-01-01, name = "One price" }]\n',
]


class Bureau:
    """A workspace that follows Portugal and Czechia in January 2023, and mails its reports."""

    def __init__(self, home, messages, port):
        self.home, self.messages, self.port, self.year = home, messages, port, 2000
        self.set("")

    def set(self, settings):
        email = (
            f'host = "127.0.0.1"\nport = {self.port}\nsecurity = "none"\nsender = "a@example.org"'
        )
        save(
            self.home,
            "imbalance.toml",
            f'{settings}[email]\n{email}\nreports_to = ["b@example.org"]',
        )

    def add(self, *contents):
        self.year += 1
        names = (f"in/{self.year}-{number}" for number in range(len(contents)))
        load(
            self.home,
            *(save(self.home, *each, self.year) for each in zip(names, contents, strict=True)),
        )

    def refresh(self):
        """The new editions."""
        load(self.home)
        days = date(2023, 1, 1), date(2023, 1, 31), date(2023, 2, 1)
        scopes = [Scope(code, MARKETS[code], *days) for code in ("PT", "CZ")]
        workspace = Workspace.at(self.home)
        published = publish(workspace, scopes, is_refresh=True)
        assert published.notices.failures == ()
        sent = Counter(message["Subject"].strip() for message in self.messages)
        assert [subject for subject, count in sent.items() if count > 1] == []
        with store.reading(workspace.warehouse) as db:
            for report in filter(lambda each: each.has_data, Shelf(workspace, db).with_editions()):
                newest = index.editions(workspace, report.subject, report.name)[-1]
                assert newest.record["fingerprint"] == report.build().fingerprint(), newest.place
                if report.name == "2023-01":
                    assert (
                        f"{newest.record['title']}, edition {newest.number} (simulated data)"
                        in sent
                    )
        return {"/".join(file.parts[-4:-2]) for file in published.files}


@pytest.fixture
def bureau(home, monkeypatch):
    monkeypatch.setattr("pipelines.publishing.editions.render", lambda report: Rendered("-", b"-"))
    port = free_port()
    with mailbox(port) as messages:
        yield Bureau(home, messages, port)


@pytest.mark.long
def test_rates_a_currency_and_a_regime_each_reissue_what_they_change(bureau):
    bureau.set(SETTINGS[3])
    bureau.add(CONTENTS[0], CONTENTS[4])
    assert bureau.refresh() == {"PT/2023-01", "CZ/2023-01", "comparison/2023-01"}
    assert bureau.refresh() == set()
    bureau.add(RATES)
    assert bureau.refresh() == {"comparison/2023-01"}
    assert "no longer fit" in (bureau.home / "reports/index.html").read_text()
    bureau.set(SETTINGS[3].replace('"One price"', '"Two", scheme = "dual"'))
    assert bureau.refresh() == {"PT/2023-01"}
    assert "no longer fit" not in (bureau.home / "reports/index.html").read_text()
    bureau.set('[markets.CZ]\ncurrencies = [{ code = "HUF" }]\n')
    assert "CZ/2023-01" in bureau.refresh()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3))
def test_any_sequence(bureau, monkeypatch, seed):
    chance = random.Random(seed)

    def withdraw_or_restore():
        with open_archive(bureau.home / "raw/archive.sqlite") as archive:
            receipt = chance.choice(archive.receipts())
            archive.set_withdrawn([receipt.sha256], is_withdrawn=not receipt.is_withdrawn)

    def upgrade():
        for name in ("LOADING_VERSION", "DERIVING_VERSION"):
            monkeypatch.setattr(catalog, name, str(chance.random()))

    def report():
        period = chance.choice(["2023-01", "2023-02", "2023-01-30"])
        imbalance(bureau.home, "report", "--market", "PT", "--period", period, status=None)

    def compare():
        options = "--period", "2023-01", "--market", "PT", "--market", "CZ"
        imbalance(bureau.home, "compare", *options, status=None)

    steps = [withdraw_or_restore, upgrade, report, compare]
    steps += [
        lambda: bureau.set(chance.choice(SETTINGS)),
        lambda: bureau.add(chance.choice(CONTENTS)),
    ] * 2
    bureau.add(CONTENTS[0], CONTENTS[4])
    for _ in range(4):
        for step in chance.sample(steps, 3):
            step()
        bureau.refresh()
    assert bureau.messages
