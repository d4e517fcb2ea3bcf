"""One file or reply, read in whichever way a parser asks for, and only once."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from lxml import etree
from pydantic_core import from_json

from pipelines.errors import FileError
from pipelines.reading import limits
from pipelines.reading.bounds import refuse_over
from pipelines.reading.containers import ZIP
from pipelines.reading.options import Options
from pipelines.reading.parquet import PARQUET, read_parquet
from pipelines.reading.sheets import Sheet, html_sheets, record_sheets, text_sheet, workbook_sheets
from pipelines.reading.text import decode

if TYPE_CHECKING:
    from pipelines.reading.tables import Table

Kind = Literal["workbook", "parquet", "json", "html", "xml", "text", "binary"]
SIMULATED_MARK = "SIMULATED DATA"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Document:
    origin: str
    body: bytes
    options: Options = field(default_factory=Options)
    # Its names for markets, with the codes that they stood for when it was first read.
    labels: dict[str, str] = field(default_factory=dict)
    opened: list["Table"] = field(default_factory=list)  # the tables that a parser has asked for

    @cached_property
    def kind(self) -> Kind:
        if self.body.startswith((ZIP, _OLD_EXCEL)):
            return "workbook"
        if self.body.startswith(PARQUET):
            return "parquet"
        head = self.text[:2000].lstrip()
        if re.match(r'\{\s*["}]|\[\s*[\[{\]]', head):
            return "json"
        if re.match(r"<(!doctype\s+html|html|table)", head, re.IGNORECASE):
            return "html"
        if head.startswith("<"):
            return "xml"
        return "binary" if "\0" in head else "text"

    @cached_property
    def text(self) -> str:
        return decode(self.body)

    @cached_property
    def json(self) -> Any:
        if len(self.text) > limits.TREE_NODES:  # a shorter text cannot hold too many
            refuse_over(sum(map(self.text.count, ",[{")), limits.TREE_NODES, "values")
        try:
            return from_json(self.text)
        except ValueError as error:
            raise FileError(f"it is not valid JSON ({error})") from None

    @cached_property
    def xml(self) -> etree._Element:
        if self.kind == "html":
            raise FileError("it is a web page, not data")
        if "<!DOCTYPE" in self.text:
            raise FileError("it declares an XML document type, and entities are switched off")
        refuse_over(self.text.count("<"), limits.TREE_NODES, "tags")
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
        # The text is decoded already, and a re-saved file's declared encoding may be stale.
        undeclared = re.sub(r"^\s*<\?xml[^>]*>", "", self.text, count=1)
        try:
            return etree.fromstring(undeclared.encode(), parser)
        except etree.XMLSyntaxError as error:
            raise FileError(f"it is not valid XML ({error.msg})") from None

    @cached_property
    def sheets(self) -> list[Sheet]:
        if self.kind == "workbook":
            return workbook_sheets(self.body)
        if self.kind == "parquet":
            return [Sheet("", read_parquet(self.body))]
        if self.kind == "html":
            return html_sheets(self.text)
        if self.kind == "json":
            return record_sheets(self.json)
        return [text_sheet(self.text)] if self.kind == "text" else []

    def with_options(self, options: Options) -> "Document":
        """The same document, without splitting it into cells again."""
        twin = replace(self, options=options)
        vars(twin).update(vars(self) | {"options": options})
        return twin

    @property
    def is_simulated(self) -> bool:
        if self.kind in ("workbook", "parquet"):
            return any(SIMULATED_MARK in str(sheet.rows[:10]) for sheet in self.sheets)
        return SIMULATED_MARK in self.text[:2000]
