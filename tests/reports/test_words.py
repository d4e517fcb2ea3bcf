"""Page one's rounding, changes and budget. Expected values are worked by hand."""

import pandas as pd
import pytest

from reports.model import Finding
from reports.page_one import page_one
from reports.words import glance, push
from reports.words.numbers import Money, by_how_much, rounded, whole_percent
from reports.words.places import in_place


def test_figures_are_rounded_as_a_person_would():
    values = 0.004, -0.254, 5.12, 9.96, 71.65, 1971.59, 14_999.99, -158_536
    assert " ".join(map(rounded, values)) == "0 -0.25 5.1 10 72 1,972 15,000 -159,000"
    shares = 0, 0.004, 0.264, 0.996, 1
    assert list(map(whole_percent, shares)) == ["0%", "under 1%", "26%", "over 99%", "100%"]
    assert Money("HUF").rounded_total(56.2e9) == "56 billion HUF"


def test_a_large_rise_is_told_in_times_and_no_fall_is_rounded_to_all():
    moves = [(76, 50), (99.9, 50), (1161, 50), (25, 50), (0.1, 50)]
    expected = ["by 52%", "by 100%", "23-fold", "by 50%", "by over 99%"]
    assert [by_how_much(*each) for each in moves] == expected


@pytest.mark.parametrize(
    ("metric", "value", "before", "expected"),
    [
        ("price_per_mwh", 75, 60, "▲ 25% on May"),
        ("price_per_mwh", 60.1, 60, "No change on May"),
        ("price_per_mwh", -10, -40, "▲ 30 on May"),  # as a percentage, this rise would be a fall
        ("price_per_mwh", 50, 0.01, "▲ over 900% on May"),
        ("short_share", 0.25, 0.5, "▼ 25 points on May"),
        ("cost", -5e6, 2e6, "▼ on May"),
    ],
)
def test_changes(metric, value, before, expected):
    assert glance.change(metric, value, before, "on May") == expected


@pytest.mark.parametrize(
    ("verdicts", "claim", "evidence"),
    [
        (("over_contract", "under_contracted", "neutral"), "yet they did the opposite", "20 MW"),
        (("over_contract", "balanced", "under_contract"), "did not clearly follow", "short paid"),
        (("neutral", "balanced", "over_contract"), "It paid parties to buy too much", "4.0 EUR"),
        (("neutral", "balanced", "neutral"), "no clear reason", "Days varied too much"),
        ((None, None, None), "is not known", "needs more days"),
    ],
)
def test_the_push_claims_no_more_than_its_verdicts(verdicts, claim, evidence):
    figures = {
        "direction_period_count": 100,
        "short_share": 0.4,
        "long_share": 0.6,
        "mean_party_imbalance_mw": 20,
        "short_penalty_when_short_per_mwh": 30,
        "long_penalty_when_long_per_mwh": 10,
        "directional_asymmetry": -0.5,
        "short_gain_per_mwh": -4,
    }
    figures |= zip(("balanced_incentive", "system_position", "incentive"), verdicts, strict=True)
    finding = push.finding(pd.Series(figures), Money("EUR"), "")
    assert (claim in finding.claim, evidence in finding.evidence) == (True, True)


@pytest.mark.parametrize(
    ("fourth", "is_told"), [("1 2 3", True), ("1 2 3 4", False), ("a " * 170, False)]
)
def test_a_fourth_finding_is_told_only_if_there_is_room(fourth, is_told):
    findings = [*[Finding("Claim.", "1,000 2.5 19:30", "")] * 3, Finding("Last.", fourth, "")]
    assert page_one("Headline", findings, [], None, []).findings == findings[: 3 + is_told]


def test_the_netherlands_take_an_article():
    assert (in_place("Netherlands"), in_place("Spain")) == ("in the Netherlands", "in Spain")
