from datetime import date, datetime

import pytest

from pipelines.sources.request import Attempt, Request

REQUEST = Request("key", date(2024, 1, 10), date(2024, 1, 10), (2, 30), fetch=list)


@pytest.mark.parametrize(
    ("checked", "is_empty", "now", "is_due"),
    [
        ("01-11 04:00", False, "01-11 23:00", False),
        ("01-11 04:00", False, "01-12 04:00", True),  # two days old
        ("01-12 04:00", False, "02-08 04:00", False),
        ("01-12 04:00", False, "06-01 04:00", True),  # the look-back was missed in downtime
        ("06-01 04:00", False, "12-01 04:00", False),
        ("01-10 08:00", False, "01-11 04:00", True),  # asked before the day was over
        ("01-15 04:00", True, "01-16 04:00", True),  # a recent gap
        ("01-15 04:00", True, "01-15 05:00", False),
        ("06-01 04:00", True, "06-02 04:00", False),  # an old one
        ("06-01 04:00", True, "06-08 03:59", True),  # a week on, whatever the minute
    ],
)
def test_when_a_request_is_repeated(checked, is_empty, now, is_due):
    checked_utc, now_utc = (datetime.fromisoformat(f"2024-{text}") for text in (checked, now))
    assert REQUEST.is_due(Attempt(checked_utc, is_empty), now_utc) is is_due
