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

from reports.drawing import hover, style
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
    spots: list[hover.Spot] = []
    pictures = {
        "svg": _svg(block, style.WIDE_INCHES, spots),
        "narrow_svg": _svg(block, style.NARROW_INCHES, None),  # a touch screen has no pointer
    }
    return block.content() | pictures | {"spots": list(map(vars, spots))}


def _svg(chart: Chart, width_inches: float, spots: list[hover.Spot] | None) -> str:
    """Adds the places that show values under the pointer to `spots`."""
    with matplotlib.rc_context(style.MATPLOTLIB), warnings.catch_warnings():
        # The text is kept as text, so the viewer's fonts draw letters that ours lack.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width_inches, chart.height_inches), layout="constrained")
        chart.draw(figure)
        svg = io.StringIO()
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    if spots is not None:
        spots += hover.spots(figure)
    return svg.getvalue()[svg.getvalue().index("<svg") :]
