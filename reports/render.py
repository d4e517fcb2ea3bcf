"""A report as one self-contained HTML file and one A4 PDF."""

import base64
import io
import json
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import typst
from matplotlib.figure import Figure

from reports import style
from reports.model import SIMULATED_BANNER, Block, Chart, Report

_TEMPLATES = Path(__file__).with_name("templates")
_HTML = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_TEMPLATES),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_HTML.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()


@dataclass(frozen=True)
class Rendered:
    html: str
    pdf: bytes


def render(report: Report) -> Rendered:
    content = report.content(_with_pictures)
    pdf = typst.compile(
        str(_TEMPLATES / "report.typ"),
        # As data, never as source, so that no text can become markup.
        sys_inputs={"report": json.dumps(content)},
        font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")],
        ignore_system_fonts=True,
    )
    return Rendered(_HTML.get_template("report.html").render(content), pdf)


def render_index(editions: list[dict[str, Any]]) -> str:
    """`editions` have a title, subtitle, number, is_simulated, and a path without its suffix."""
    banner = SIMULATED_BANNER if any(edition["is_simulated"] for edition in editions) else ""
    return _HTML.get_template("index.html").render(
        title="Reports", banner=banner, editions=editions
    )


def _with_pictures(block: Block) -> dict[str, Any]:
    if not isinstance(block, Chart):
        return block.content()
    pictures = {
        "svg": _svg(block, style.WIDE_INCHES),
        "narrow_svg": _svg(block, style.NARROW_INCHES),
    }
    return block.content() | pictures


def _svg(chart: Chart, width_inches: float) -> str:
    with matplotlib.rc_context(style.MATPLOTLIB), warnings.catch_warnings():
        # The text is kept as text, so the viewer's fonts draw letters that ours lack.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width_inches, chart.height_inches), layout="constrained")
        chart.draw(figure)
        svg = io.StringIO()
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return svg.getvalue()[svg.getvalue().index("<svg") :]
