"""`imbalance scenario` and `imbalance portfolio`."""

from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from pipelines.cli import file_options as said
from pipelines.cli.common import (
    SIMULATED,
    FirstDate,
    Home,
    LastDate,
    Out,
    parse_range,
    parse_window,
    print_paths,
    print_table,
    printable,
    warn,
    warn_unless_level,
    workspace_of,
)
from pipelines.errors import UserError
from pipelines.reading.options import PORTFOLIO_NAMES, Options
from pipelines.support.progress import stage

if TYPE_CHECKING:
    from pipelines.engines.scenarios import Scenario
    from pipelines.settings import Settings
    from reports.rule_study.data import RuleStudy

Market = Annotated[str, typer.Option(help="The market's code or name.")]
_UNMATCHED_SHOWN = 20


def _option(text: str) -> Any:
    return typer.Option(help=text, show_default=False)


def scenario(
    context: typer.Context,
    market: Market = "GB",
    first: FirstDate = None,
    last: LastDate = None,
    period: Annotated[
        str | None, _option("A day, month, quarter or year, in place of dates.")
    ] = None,
    price: Annotated[
        list[str] | None, _option("Main price: average, marginal or in_force.")
    ] = None,
    par: Annotated[list[float] | None, _option("Main price: the dearest so many MWh.")] = None,
    rpar: Annotated[list[float] | None, _option("Replacement price volume, MWh.")] = None,
    dmat: Annotated[list[float] | None, _option("De minimis threshold, MWh.")] = None,
    shift: Annotated[list[float] | None, _option("MWh added to the system imbalance.")] = None,
    scheme: Annotated[list[str] | None, _option("single, p78, dual or hungary_2006.")] = None,
    band: Annotated[
        list[float] | None, _option("Scheme: main price +/- this share, as 0.1.")
    ] = None,
    name: Annotated[list[str] | None, _option("A scenario named in imbalance.toml.")] = None,
    out: Out = None,
    home: Home = None,
) -> None:
    """Price a range again under other rules, and find where the market would settle.

    Each rule option may be repeated, and every combination is run.
    """
    workspace = workspace_of(context, home)
    settings = workspace.settings
    if period and not (first or last):
        window = parse_window(period)
        days = window.first_day, window.last_day
    elif first and last and not period:
        days = parse_range(first, last)
    else:
        raise UserError("Give the range as --from and --to, or as --period.")
    choices: list[list[dict[str, Any]]] = [
        [{} if each == "in_force" else {"price": each} for each in price or []]
        + [{"par_mwh": each} for each in par or []],
        [{"rpar_mwh": each} for each in rpar or []],
        [{"dmat_mwh": each} for each in dmat or []],
        [{"shift_mwh": each} for each in shift or []],
        [{"scheme": each} for each in scheme or [] if not (each == "band" and band)]
        + [{"scheme": "band", "band": each} for each in band or []],
    ]
    rules = _rules(settings, name or [], [options for options in choices if options])
    with stage("Studying the rules"):
        from pipelines.publishing.editions import copy_out
        from pipelines.rule_study.run import run_study

        study, edition = run_study(workspace, settings.code(market), days, rules)
    warn_unless_level(workspace)
    _print_study(study)
    print_paths(copy_out(edition, out))


def _print_study(study: "RuleStudy") -> None:
    from reports.rule_study import data, first_round, settled

    if study.is_simulated:
        print(SIMULATED)
    print(first_round.FIXED_BEHAVIOUR)
    tables = [first_round.changes_table(study), first_round.incentives_table(study)]
    tables += [table for each in study.results for table in settled.side_by_side(study, each)]
    for table in tables:
        print(f"\n{printable(table.title)}")
        print_table(table.headings, table.rows)
    print()
    for note in (*data.notes(study), *settled.without_answer(study)):
        print(printable(note))
    if any(each.equilibrium.settled for each in study.results):
        print(settled.TRUST)
    for caveat in data.caveats(study):
        warn(caveat.text)
    print("Stored in the tables scenario_results, scenario_prices and scenario_equilibria.")


def _rules(
    settings: "Settings", names: list[str], choices: list[list[dict[str, Any]]]
) -> dict[str, "Scenario"]:
    from pydantic import ValidationError

    from pipelines.engines.scenarios import Scenario
    from pipelines.settings import first_problem

    if unknown := set(names) - set(settings.scenarios):
        raise UserError(f"imbalance.toml has no [scenarios.{min(unknown)}].")
    rules = {name: settings.scenarios[name] for name in names}
    combinations = list(product(*choices)) if choices else []
    for combination in combinations:
        try:
            rule = Scenario.model_validate(
                {key: value for part in combination for key, value in part.items()}
            )
        except ValidationError as error:
            raise UserError(f"That is not a rule: {first_problem(error)}.") from None
        rules[rule.label] = rule
    if not (rules := rules or dict(settings.scenarios)):
        raise UserError(
            "Give a rule, such as --price average or --par 50, or name some in imbalance.toml."
        )
    return rules


def portfolio(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(help="A CSV file or workbook of contracted and metered volumes.")
    ],
    market: Annotated[
        str | None, typer.Option(help="Default: the only market loaded.", show_default=False)
    ] = None,
    contracted: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The contracts, if they are in a second file."),
    ] = None,
    columns: Annotated[list[str] | None, said.column_option(PORTFOLIO_NAMES)] = None,
    where: said.Where = None,
    unit: said.Unit = None,
    clock: said.Clock = None,
    stamp: said.Stamp = None,
    dates: said.Dates = None,
    period_minutes: said.PeriodMinutes = None,
    role: Annotated[
        Literal["supplier", "generator"] | None,
        typer.Option(help="Whether the volumes are consumed (the default) or produced."),
    ] = None,
    out: Out = None,
    home: Home = None,
) -> None:
    """Assess a party's own volumes, or rank many parties with --column party=HEADING."""
    workspace = workspace_of(context, home)
    from pipelines.portfolio.run import run_parties, run_portfolio
    from pipelines.publishing.editions import copy_out
    from reports.portfolio import data, parties, party_words, report

    options = Options(
        columns=said.parse_columns(columns, PORTFOLIO_NAMES),
        clock=said.parse_clock(clock),
        stamp=stamp,
        unit=unit,
        dates=dates,
        period_minutes=period_minutes,
        role=role,
        where=said.parse_where(where),
    )
    result: data.Volumes
    if "party" in options.columns:
        with stage("Assessing the parties"):
            result, edition = run_parties(workspace, file, market, options, contracted)
        lines = list(party_words.findings(result))
        lines.append(f"Every party's figures are in {edition.folder / parties.PARTIES_FILE}.")
        caveats = party_words.caveats(result)
    else:
        with stage("Assessing the portfolio"):
            result, edition = run_portfolio(workspace, file, market, options, contracted)
        lines, caveats = list(report.findings(result)), report.caveats(result)
    if result.is_simulated:
        print(SIMULATED)
    for line in (result.reading, *lines):
        print(printable(line))
    for caveat in caveats:
        warn(caveat.text)
    if len(result.unmatched):
        print(f"\nRows not matched (all are in {edition.folder / 'unmatched.csv'}):")
        rows = result.unmatched.head(_UNMATCHED_SHOWN).astype(str)
        texts = tuple(n for n, name in enumerate(rows) if name != "row")
        print_table([name.capitalize() for name in rows], rows.to_numpy(), texts)
    print_paths(copy_out(edition, out))
