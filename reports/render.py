"""A report as one self-contained HTML file and one A4 PDF."""

import io
import json
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import typst
from matplotlib.figure import Figure

from reports import hover, style
from reports.model import Block, Chart, Report
from reports.pages import HTML, TEMPLATES


@dataclass(frozen=True)
class Rendered:
    html: str
    pdf: bytes


def render(report: Report) -> Rendered:
    content = report.content(_with_pictures)
    pdf = typst.compile(
        str(TEMPLATES / "report.typ"),
        # As data, never as source, so that no text can become markup.
        sys_inputs={"report": json.dumps(content)},
        font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")],
        ignore_system_fonts=True,
    )
    return Rendered(HTML.get_template("report.html").render(content), pdf)


def _with_pictures(block: Block) -> dict[str, Any]:
    if not isinstance(block, Chart):
        return block.content()
    (svg, spots), (narrow_svg, _) = _svg(block, style.WIDE_INCHES), _svg(block, style.NARROW_INCHES)
    return block.content() | {"svg": svg, "narrow_svg": narrow_svg, "spots": list(map(vars, spots))}


def _svg(chart: Chart, width_inches: float) -> tuple[str, list[hover.Spot]]:
    with matplotlib.rc_context(style.MATPLOTLIB), warnings.catch_warnings():
        # The text is kept as text, so the viewer's fonts draw letters that ours lack.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width_inches, chart.height_inches), layout="constrained")
        chart.draw(figure)
        svg = io.StringIO()
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return svg.getvalue()[svg.getvalue().index("<svg") :], hover.spots(figure)
