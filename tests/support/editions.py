"""Reading a report that a command has written."""

import base64
import re
from functools import cached_property
from pathlib import Path

from lxml import html
from pypdf import PdfReader

from reports.model import PageOne, Report, Section
from tests.support.product import imbalance


class Edition:
    def __init__(self, home, *arguments):
        self.html, self.pdf = map(Path, imbalance(home, *arguments).out.splitlines()[-2:])
        self.page = html.parse(self.html).getroot()
        self.text = " ".join(" ".join(self.page.find("body").itertext()).split())

    @cached_property
    def pages(self):
        return [" ".join(page.extract_text().split()) for page in PdfReader(self.pdf).pages]

    @property
    def headline(self):
        return self.page.find_class("headline")[0].text

    @property
    def findings(self):
        return [each.text_content() for each in self.page.find_class("finding")]

    @property
    def tiles(self):
        return [each.text_content() for each in self.page.xpath("//dl/div")]

    def behind(self, words):
        """The text of the section that the finding with these words points to."""
        (link,) = self.page.xpath("//li[p[contains(., $words)]]/a/@href", words=words)
        return self.page.get_element_by_id(link[1:]).text_content()

    def assert_one_minute(self):
        summary = self.page.get_element_by_id("summary")
        parts = summary.xpath(".//p[@class != 'subtitle'] | .//figure/h3 | .//figcaption")
        prose = " ".join(each.text_content() for each in parts).replace("Data (CSV)", "")
        assert len(prose.split()) <= 180
        assert len([word for word in prose.split() if re.search(r"\d", word)]) <= 12
        assert not re.search(r"interval|\d\d\.\d\d|\d\.\d%", prose)
        assert len(summary.xpath(".//p[@class = 'finding']/strong")) in (3, 4)
        assert len(summary.xpath(".//img")) == 1
        assert len(self.tiles) >= 2
        # In the PDF it is one page, and the credits have company on the last.
        assert ("Contents" in self.pages[0], self.pages[1].startswith("1. ")) == (True, True)
        assert "Glossary" in self.pages[-1]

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


def bare_report(title, subtitle="", headline=""):
    sections = [Section("Glossary", []), Section("Method", [])]
    return Report(title, subtitle, False, PageOne(headline, [], "", [], None, ""), sections)


def report(home, market, period, *options):
    return Edition(home, "report", "--market", market, "--period", period, *options)
