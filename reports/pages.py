"""HTML pages from the templates. A page with no chart needs nothing heavier than this."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from analytics.support.wording import counted
from reports.model import SIMULATED_BANNER

TEMPLATES = Path(__file__).with_name("templates")
HTML = jinja2.Environment(
    loader=jinja2.FileSystemLoader(TEMPLATES),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
HTML.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()
HTML.filters["counted"] = counted


def render_page(template: str, title: str, is_simulated: bool, /, **values: Any) -> str:
    banner = SIMULATED_BANNER if is_simulated else ""
    return HTML.get_template(template).render(title=title, banner=banner, **values)
