"""Tables of other shapes, and the advice that leads to them. Every figure is made up."""

import io
import shlex

import pandas as pd
import pytest

from pipelines.cli import file_options
from pipelines.reading.options import IMPORT_NAMES, Options
from pipelines.support.notices import TRY
from tests.support.downloads import lines
from tests.support.product import imbalance, parsed, query, reading, refusal, save

EXCHANGE = "reference_versions"
HOURS = [f"{hour:02} - {hour + 1:02}" for hour in range(24)]
TWO_AREAS = lines(
    "Time (UTC),Region,Imbalance price (EUR/MWh)",
    *(
        f"2024-10-27 0{hour}:00,{region},{price + hour}"
        for hour in range(3)
        for region, price in (("North", 10), ("South", 20))
    ),
)
UNDATED = lines("Hour,Day-ahead price (EUR/MWh)", *(f"{hour},{hour + 50}" for hour in range(1, 25)))
A_DAY_A_ROW = lines(
    "Prices in ct/kWh",
    ",".join(["Delivery date", "Base", *HOURS]),
    ",".join(["2022-03-26", "9", *map(str, range(24))]),
    ",".join(["2022-03-27", "9", "0", "1", "", *map(str, range(3, 23)), "0"]),
)


def starts(rows):
    return list(rows["start_utc"].dt.strftime("%d %H:%M"))


def advised(text, **answers):
    """The options of the command that a refusal suggests, with its blanks filled in."""
    note, given = reading(text).note, {"--column": [], "--where": []}
    words = shlex.split(note.partition(TRY)[2])[3:]
    for flag, value in zip(words[::2], words[1::2], strict=True):
        value = "=".join(answers.get(part, part) for part in value.split("="))
        given.setdefault(flag, []).append(value)
    columns = file_options.parse_columns(given.pop("--column"), IMPORT_NAMES)
    where = file_options.parse_where(given.pop("--where"))
    return {"columns": columns, "where": where} | {f[2:]: v for f, (v,) in given.items()}


def test_several_rows_for_each_time_are_told_apart_and_chosen():
    note = refusal(TWO_AREAS, market="NL", columns={"price": "#3"})
    assert "told apart by 'Region' ('North' and 'South')" in note
    rows = parsed(TWO_AREAS, **advised(TWO_AREAS, CODE="NL", VALUE="south"))
    assert list(rows["short_price_per_mwh"]) == [20, 21, 22]
    wrong = {"market": "NL", "columns": {"price": "#3"}, "where": {"Region": "East"}}
    assert "which holds 'North' and 'South'" in refusal(TWO_AREAS, **wrong)


def test_rows_that_repeat_the_same_figure_need_no_choice():
    same = TWO_AREAS.replace(",2", ",1")
    assert len(parsed(same, market="NL", columns={"price": "#3"})) == 3


def test_each_choice_of_rows_stands_for_its_own_market(home, tmp_path, prices_only):
    path, price = save(tmp_path, "areas.csv", TWO_AREAS), ("--column", "price=#3")
    for code, region in (("IT-NORTH", "North"), ("IT-SOUTH", "North"), ("IT-SOUTH", "South")):
        imbalance(home, "import", path, *price, "--market", code, "--where", f"Region={region}")
        if (code, region) == ("IT-SOUTH", "North"):  # a mistake, which takes the rows as its own
            imbalance(
                home, "import", path, *price, "--market", "IT-NORTH", "--where", "Region=North"
            )
    found = query(
        home, "SELECT market, min(short_price_per_mwh) FROM periods GROUP BY 1 ORDER BY 1"
    )
    assert found == [("IT-NORTH", 10), ("IT-SOUTH", 20)]


def test_a_day_a_row_with_its_unit_in_the_title_and_a_blank_for_the_skipped_hour():
    options = advised(A_DAY_A_ROW, CODE="DE", NAME="reference_price")
    rows = parsed(A_DAY_A_ROW, EXCHANGE, **options)
    assert (len(rows), starts(rows)[0], starts(rows)[26]) == (47, "25 23:00", "27 01:00")
    assert list(rows["price_per_mwh"][[1, 26, 45, 46]]) == [10, 30, 220, 0]
    assert "'Base' are not used" in reading(A_DAY_A_ROW, **options).note


def test_numbered_columns_beside_times_of_day_are_no_day_a_row():
    header = ",".join(["Time (UTC)", *(f"Model {number}" for number in range(1, 25))])
    rows = (f"2024-01-15 0{hour}:00{f',{hour}' * 24}" for hour in (1, 2))
    found = parsed(lines(header, *rows), market="NL", columns={"price": "Model 3"})
    assert (starts(found), list(found["short_price_per_mwh"])) == (["15 01:00", "15 02:00"], [1, 2])


def test_a_spreadsheets_serial_numbers_are_dates_enough():
    text = lines("Timestamp (UTC),Period,Price", "45306.5,25,1", "45306.520833333,26,2")
    assert starts(parsed(text, market="IE", columns={"price": "Price"})) == ["15 12:00", "15 12:30"]


def test_a_spring_day_that_could_skip_either_hour_is_set_aside():
    text = A_DAY_A_ROW.replace(",0,1,,", ",0,1,0,")
    rows = parsed(text, EXCHANGE, market="DE", clock="local", columns={"reference_price": "#3"})
    assert rows["problem"].dropna().str.contains("which hour it skips").sum() == 24


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Hours,Spot", "2023-01-13,{} - {},5"),
        ("Dato/klokkeslett,Spot", "2023-01-13 Kl. {}-{},5"),
    ],
)
def test_hours_written_as_a_range(header, row):
    text = lines(header, row.format(22, 23), row.format(23, "00"))
    rows = parsed(text, EXCHANGE, **advised(text, CODE="NL", CLOCK="local"))
    assert (starts(rows), list(rows["minutes"])) == (["13 21:00", "13 22:00"], [60, 60])


def test_a_date_from_the_title_or_the_user():
    titled = f"Results for:,23.02.2022\n{UNDATED}"
    options = advised(titled, CODE="NL")
    assert starts(parsed(titled, EXCHANGE, **options))[0] == "22 23:00"
    assert "taken from its title" in reading(titled, **options).note
    for text in (UNDATED, f"Last updated 23.02.2022\n{UNDATED}"):
        rows = parsed(text, EXCHANGE, **advised(text, CODE="NL", DAY="2024-07-05"))
        assert (len(rows), starts(rows)[0]) == (24, "04 22:00")
    own = {"market": "NL", "columns": {"price": "#3"}, "date": "2024-07-05"}
    assert "its own dates" in refusal(TWO_AREAS, **own)


def test_parquet_with_zones_an_index_and_single_precision():
    index = pd.date_range("2024-10-27 02:00+02:00", periods=2, freq="h").tz_convert("Europe/Paris")
    frame = pd.DataFrame({"Long": [95.1, None], "Short": [96.1, 7]}, index, dtype="float32")
    rows = parsed(body := frame.to_parquet(), market="FR")
    assert starts(rows) == ["27 00:00", "27 01:00"]
    assert list(rows["short_price_per_mwh"]) == [96.1, 7]
    assert "damaged Parquet" in refusal(body[:-20])


def test_nord_pools_yearly_file_is_a_web_page():
    hours = ["01", "02"], ["02", "03"], ["02", "03"], ["03", "04"]
    rows = [["Elspot Prices in NOK/MWh"], ["Data was last updated 31-12-2019"]]
    rows += [["", "Hours", "SYS", "Tromsø"]]
    rows += [["27-10-2019", "&nbsp;-&nbsp;".join(h), "1,5", f"{n},25"] for n, h in enumerate(hours)]
    cells = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
    page = f"<html><body><table>{cells}</table></body></html>"
    found = parsed(page, EXCHANGE)
    assert starts(found) == ["26 23:00", "27 00:00", "27 01:00", "27 02:00"]
    assert set(zip(found["market"], found["currency"], strict=True)) == {("NO4", "NOK")}
    assert reading(page.replace("Elspot Prices", "Regulating Prices")).status == "unrecognised"


def test_terna_gives_italy_both_prices_through_the_repeated_hour():
    hours = ["01", "02", "02", "03"]
    text = lines(
        "Prezzi;Prezzi;Prezzi;Prezzi",
        "Data Riferimento;Macrozona;Prezzo di sbilanciamento;Sbil aggregato zonale [MWh]",
        *(
            f"27/10/2024 {h}:00:00;{z};{n},5;-9"
            for n, h in enumerate(hours)
            for z in ("NORD", "SUD")
        ),
    )
    rows = parsed(text).query("market == 'IT-SOUTH'")
    assert starts(rows) == ["26 23:00", "27 00:00", "27 01:00", "27 02:00"]
    assert (
        list(rows["short_price_per_mwh"])
        == list(rows["long_price_per_mwh"])
        == [0.5, 1.5, 2.5, 3.5]
    )
    assert "'Sbil aggregato zonale [MWh]' are not used" in reading(text).note


def test_a_column_of_zones_is_obeyed_and_a_contrary_option_refused():
    text = lines("Date,Time zone,From,To,Price", "2024-06-23,UTC,10:00,10:15,5")
    own = {"market": "DE", "columns": {"price": "Price"}}
    assert starts(parsed(text, **own)) == starts(parsed(text, **own, clock="utc")) == ["23 10:00"]
    assert "'UTC' under 'Time zone', which contradicts" in refusal(text, **own, clock="local")


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        (lines("Date,Time zone,Hour,Price", "2024-06-23,UTC,1,5", "2024-06-23,UTC,2,6"), "Price"),
        (lines(f"Date,Time zone,{','.join(HOURS)}", "2024-06-23,UTC" + ",5" * 24), HOURS[0]),
    ],
    ids=["numbered hours", "a day a row"],
)
def test_a_column_of_zones_says_when_a_counted_day_begins(text, heading):
    own = {"market": "DE", "columns": {"price": heading}}
    assert starts(parsed(text, **own))[:2] == ["23 00:00", "23 01:00"]
    assert "'UTC' under 'Time zone'" in refusal(text, **own, clock="local")


def test_a_region_called_west_is_no_time_zone():
    text = lines("Time (UTC),Zone,Price", "2024-06-23 10:00,West,5", "2024-06-23 11:00,West,6")
    assert starts(parsed(text, market="DE", columns={"price": "Price"})) == ["23 10:00", "23 11:00"]


@pytest.mark.parametrize(
    ("day", "interval", "minutes"),
    [
        ("2024-03-31", "01:00 - 03:00", [60]),  # the clocks go forward at 02:00
        ("2024-03-31", "12:00 - 14:00", []),
        ("2024-06-23", "01:00 - 03:00", []),
        ("2024-06-23", "00:00 - 24:00", []),
    ],
)
def test_an_interval_loses_an_hour_only_as_the_clocks_change(day, interval, minutes):
    text = lines("Date,Time,Price", f"{day},{interval},5")
    rows = parsed(text, market="DE", columns={"price": "Price"}, clock="local")
    assert list(rows["minutes"][rows["problem"].isna()]) == minutes


def test_a_heading_that_says_end_holds_ends():
    text = lines("Read Date and End Time (UTC),Price", "2024-01-15 09:00,1", "2024-01-15 09:30,2")
    assert starts(parsed(text, market="IE", columns={"price": "Price"})) == ["15 08:30", "15 09:00"]
    named = {"price": "Price", "start": "#1"}
    assert "seems to hold period ends" in refusal(text, market="IE", columns=named)


def test_the_rows_decide_the_length_and_not_the_heading():
    rows = (f"2025-11-20 10:{minute:02},DK1,{minute}" for minute in range(0, 60, 15))
    assert (
        list(parsed(lines("hour_utc,price_area,spot_price_eur", *rows), EXCHANGE)["minutes"])
        == [15] * 4
    )


def test_a_prime_makes_another_heading():
    header = "Datetime;System imbalance;Alpha;Alpha';Imbalance price"
    text = lines(header, "2025-06-23T12:00+02:00;-200;4;0;124")
    assert list(parsed(text, "be_part_versions")["alpha_per_mwh"]) == [4]


def test_a_blank_belgian_imbalance_is_not_priced():
    header = "Datetime;System imbalance;Alpha;Marginal decremental price;Imbalance price"
    rows = ("2023-06-23T12:00+02:00;;0;5;124", "2023-06-23T12:15+02:00;x;0;5;124")
    rows += ("2023-06-23T12:30+02:00;80;0;5;5",)
    text = lines(header, *rows)
    assert len(parsed(text, "be_part_versions").query("problem.isna()")) == 1


def test_a_heading_with_a_line_break_is_shown_on_one_line_and_can_be_named():
    file = io.BytesIO()
    times = ["2025-12-15 00:00Z", "2025-12-15 00:15Z"]
    pd.DataFrame({"Zeit": times, "Preis\n(EUR/MWh)": [1, 2]}).to_excel(file, index=False)
    options = advised(file.getvalue(), CODE="DE", NAME="price")
    assert options["columns"]["price"] == "Preis (EUR/MWh)"
    assert len(parsed(file.getvalue(), **options)) == 2


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Zone,2024-01-15 00:00,2024-01-15 01:00,2024-01-15 02:00\nDE,1,2,3", "run across"),
        ("Date,Price\n2024-01-15,1\n2024-01-16,2\n2024-01-17,3", "1,440 minutes long"),
    ],
)
def test_no_command_is_offered_that_would_fail(text, said):
    note = reading(text).note
    assert (said in note, TRY in note) == (True, False)


def test_an_identifier_is_never_guessed_to_be_the_figure():
    text = lines("Time (UTC),Serial number,Value", "2024-01-15 09:00,77,1", "2024-01-15 09:30,77,2")
    assert advised(text, NAME="price", CODE="IE")["columns"]["price"] == "Value"


def test_options_of_earlier_releases_keep_their_stored_form():
    assert Options(market="NL", clock="utc").to_json() == '{"clock": "utc", "market": "NL"}'
