"""The one visual style, on Okabe and Ito's colours, which colour-blind readers can tell apart."""

from typing import Any

SHORT = "#D55E00"
LONG = "#0072B2"
INK = "#222222"
EXCHANGE = "#6B6B6B"
ACCENT = "#16324F"  # as in the templates
PALE = "#C9C9C9"
OTHERS = ("#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7B5EA7", "#8C6D31")
HEAT = "cividis"

# Behind a label, so that no line runs through it.
BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}

WIDE_INCHES = 6.6
NARROW_INCHES = 3.7

MATPLOTLIB: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "axes.unicode_minus": False,
    "axes.edgecolor": EXCHANGE,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.4,
    "lines.markersize": 3,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 1.6,
    "svg.fonttype": "none",  # text stays selectable
    "svg.hashsalt": "imbalance-monitor",  # the same chart gives the same bytes
}
