"""The pages of the Data Docs. Importing this loads Great Expectations.

The library renders the results. Its page frame and its index load scripts and styles from the
internet, so ours take their place, and the pages open offline.
"""

import html
import re
from collections.abc import Mapping
from typing import Any

import great_expectations as gx
from great_expectations.core import ExpectationSuiteValidationResult, ExpectationValidationResult
from great_expectations.render.renderer.page_renderer import ValidationResultsPageRenderer
from great_expectations.render.view.view import DefaultJinjaPageView

from pipelines.expectations.library import library_expectation
from pipelines.expectations.results import Result, SuiteResult
from pipelines.warehouse import schema
from reports.pages import render_page


def suite_pages(results: Mapping[str, SuiteResult], is_simulated: bool) -> dict[str, str]:
    view, renderer = DefaultJinjaPageView(), ValidationResultsPageRenderer()
    sections = view.env.from_string(
        "{% for section in sections %}{% set section_loop = loop %}{% include 'section.j2' %}"
        "{% endfor %}"
    )
    pages, suites = {}, []
    for table, result in results.items():
        tested_count = max(each.tested_count for each in result.results)
        # The first section is an overview of one batch, and these results are of many.
        _, *by_column = renderer.render(_validation_result(result)).to_json_dict()["sections"]
        suite = {
            "table": table,
            "description": schema.tables()[table].description.replace("`", ""),
            "tested_count": tested_count,
            "row_noun": result.suite.row_noun,
            "expectation_count": len(result.results),
            "unmet_count": sum(each.needs_action for each in result.results),
            "odd_count": sum(
                bool(each.breaches and not each.needs_action) for each in result.results
            ),
        }
        suites.append(suite)
        body = re.sub(r"\s+", " ", sections.render(sections=by_column)) if tested_count else ""
        pages[table] = render_page(
            "suite.html", f"Suite: {table}", is_simulated, body=body, **suite
        )
    suites.sort(key=lambda suite: not suite["unmet_count"])
    return pages | {"index": render_page("suites.html", "Data Docs", is_simulated, suites=suites)}


def _validation_result(result: SuiteResult) -> Any:
    each = list(map(_expectation_result, result.results))
    met_count = sum(one.success for one in each)
    return ExpectationSuiteValidationResult(
        success=met_count == len(each),
        results=each,
        suite_name=result.suite.table,
        statistics={
            "evaluated_expectations": len(each),
            "successful_expectations": met_count,
            "unsuccessful_expectations": len(each) - met_count,
            "success_percent": 100 * met_count / len(each),
        },
        meta={"great_expectations_version": gx.__version__},
    )


def _expectation_result(result: Result) -> Any:
    return ExpectationValidationResult(
        success=not result.needs_action,
        expectation_config=library_expectation(result.expectation).configuration,
        result={
            "element_count": result.tested_count,
            "unexpected_count": result.unexpected_count,
            "unexpected_percent": 100 * result.unexpected_count / max(result.tested_count, 1),
            # The library does not escape these, and a quarantined row's market can be any text.
            "partial_unexpected_counts": [
                {"value": html.escape(breach.place or "No market"), "count": breach.row_count}
                for breach in result.breaches
            ],
        },
    )
