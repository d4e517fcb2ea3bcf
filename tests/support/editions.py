"""Reading a report that a command has written."""

import base64
import re
from functools import cached_property
from pathlib import Path

from lxml import html
from pypdf import PdfReader

from tests.support.product import imbalance


class Edition:
    def __init__(self, home, *arguments):
        self.html, self.pdf = map(Path, imbalance(home, *arguments).out.splitlines()[-2:])
        self.page = html.parse(self.html).getroot()
        self.text = " ".join(" ".join(self.page.find("body").itertext()).split())

    @cached_property
    def pages(self):
        return [" ".join(page.extract_text().split()) for page in PdfReader(self.pdf).pages]

    def embedded(self, attribute, kind):
        links = self.page.xpath(f"//@{attribute}[starts-with(., 'data:{kind}')]")
        return [base64.b64decode(link.partition(",")[2]).decode("utf-8-sig") for link in links]

    def assert_clean(self):
        drawn = [
            " ".join(html.fromstring(svg).xpath("//text/text()"))
            for svg in self.embedded("src", "image")
        ]
        assert not re.search(
            r"\b(nan|NaN|None|NaT|inf|null)\b", " ".join([self.text, *self.pages, *drawn])
        )
        tables = self.embedded("href", "text/csv")
        assert len(tables) == len(self.page.xpath("//img[string-length(@alt) > 20]")) == len(drawn)
        assert all(re.search(r"\n.*\d", table) for table in tables)


def report(home, market, period, *options):
    return Edition(home, "report", "--market", market, "--period", period, *options)
