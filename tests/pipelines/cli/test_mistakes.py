import pytest

from tests.support.product import imbalance, save


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("run --market Narnia", "no market 'Narnia'"),
        ("run --from 30/04/2021", "not a date"),
        ("run --from 2021-04-30 --to 2021-04-01", "is after"),
        ("run --from 2099-01-01", "in the future"),
        ("run --to 2021-04-01", "needs a --from"),
        ("import nowhere.csv", "no file or folder"),
        ("report --period April", "not a period"),
        ("report --period 2021-13", "not a period"),
        ("report --market FR --period 2020", "its data runs from 2023-10-13"),
        ("compare --period 2023", "needs two markets"),
        ("explain FR 2023-10-13 77", "the last period loaded for that day is 2"),
        ("explain x'y 2023-10-13 1", "no market"),
        ("sql SELEC", "The query failed"),
        ("sql missing.sql", "No such file"),
        ("sql FROM(periods) --out result.doc", "must end in"),
        ("scenario --market FR --period 2023", "Give a rule"),
        ("scenario --market FR --period 2023 --par 50", "publishes no such stack"),
        ("scenario --market FR --period 2023 --price marginal", "other parts behind the price"),
        ("scenario --market FR --period 2023 --band 7", "band: input should be less"),
        ("scenario --market FR --period 2023 --name mine", "no [scenarios.mine]"),
        ("portfolio nowhere.csv", "cannot be read"),
        ("doctor --source moon", "no source 'moon'"),
        ("demo", "holds other data"),
    ],
)
def test_a_mistake_gets_one_sentence(small, command, cause):
    result = imbalance(small, *command.split(), status=1)
    assert len(result.errors) == 1
    assert cause in result.errors[0]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("[refresh\n", "line 1"),
        ("[refresh]\nmarkets = ['XX']", "no market 'XX'"),
        ("[economics]\nforecast_error = 5", "economics.forecast_error"),
        ("[markets.GB]\ntime_zone = 'London'", "not a time zone"),
        ("[markets.XX]\nname = 'X'", "markets.XX.time_zone"),
        (
            "[email]\nhost = 'h'\nsender = 's'\npassword = 'hunter2'",
            "email.password: not a setting",
        ),
    ],
)
def test_bad_settings_name_the_key_and_not_the_value(home, settings, cause):
    save(home, "imbalance.toml", settings.encode("utf-8-sig"))
    (error,) = imbalance(home, "run", status=1).errors
    assert cause in error
    assert "hunter2" not in error


def test_bad_rate_setting_is_named(home, monkeypatch):
    monkeypatch.setenv("IMBALANCE_REQUESTS_PER_SECOND", "fast")
    assert "IMBALANCE_REQUESTS_PER_SECOND must be a number" in imbalance(home, "run", status=1).err


def test_no_warehouse_yet(home):
    assert "no warehouse" in imbalance(home, "sql", "SELECT 1", status=1).err
    assert not home.exists()
