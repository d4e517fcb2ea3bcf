"""The volumes of one party or of many, from a file of meters and perhaps one of contracts."""

import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from pipelines.errors import FileError, UnsaidError
from pipelines.markets import Market
from pipelines.portfolio.columns import PRODUCED
from pipelines.portfolio.file import Readings, VolumeFile
from pipelines.reading.advice import Trial, tried
from pipelines.reading.options import Options
from pipelines.reading.text import quoted

NO_NAME = ""  # of the one party in a file without names, and of rows whose name is blank


@dataclass(frozen=True)
class Volumes:
    meter: Readings
    contracts: Readings | None  # None if they are in the same file, or there are none
    role: str | None  # None if the shortfall is given

    @property
    def is_simulated(self) -> bool:
        return self.meter.is_simulated or bool(self.contracts and self.contracts.is_simulated)

    @property
    def reading(self) -> str:
        meter, contracts = self.meter, self.contracts
        own = ", ".join(map(meter.described, meter.headings))
        kind = f"a {self.role}'s volumes" if self.role else "imbalances, positive when short"
        text = f"Read as {kind}, with {own}, and {meter.times_reading}."
        if contracts:
            text += (
                f" The second file has {contracts.described('contracted')}, and"
                f" {contracts.times_reading}. A contract longer than a period is spread evenly."
            )
        units = (unit for sheet in (meter, contracts) if sheet for unit in sheet.units.values())
        if any(unit.is_power for unit in units):
            text += " Power is taken as the mean over each row."
        return text


@dataclass(frozen=True)
class Parties:
    meters: dict[str, Readings]
    contracts: dict[str, Readings] | None  # None without a second file
    role: str | None

    def volumes(self, name: str) -> Volumes:
        if self.contracts is not None and name not in self.contracts:
            raise FileError("the contracts' file has no row for this party")
        return Volumes(
            self.meters[name], self.contracts[name] if self.contracts else None, self.role
        )


def read_volumes(
    path: Path, market: Market, options: Options, contracts_path: Path | None = None
) -> Volumes:
    """For files of one party."""
    return read_parties(path, market, options, contracts_path).volumes(NO_NAME)


def read_parties(
    path: Path, market: Market, options: Options, contracts_path: Path | None = None
) -> Parties:
    meter, contracts = VolumeFile(path, _meanings(options, contracts_path)), None
    if contracts_path:
        with _naming_contracts(contracts_path):
            contracts = VolumeFile(contracts_path, ("contracted",))

    trial = tried(options, partial(_read, meter, contracts, market))
    if trial.doubts:
        raise FileError(_every_doubt(trial, options))
    if trial.result is None:
        raise trial.failure or FileError("it has no rows")
    return trial.result


def _every_doubt(trial: Trial[Parties], given: Options) -> str:
    """A trial's failure is left out, since one of its made-up answers may be the cause."""
    asked = trial.options.without(given)
    text = f"{'. Also, '.join(trial.doubts)}. Add to the command: {asked}"
    if trial.legend:
        text += f" ({trial.legend})"
    if asked.where and "party" not in given.columns:
        party = shlex.quote(f"party={next(iter(asked.where))}")
        text += f". If that column names parties, --column {party} assesses each"
    return text


def _meanings(options: Options, contracts_path: Path | None) -> tuple[str, ...]:
    if "shortfall" not in options.columns:
        return ("metered",) if contracts_path else ("contracted", "metered")
    others = [f"--column {name}" for name in ("contracted", "metered") if name in options.columns]
    if contracts_path:
        others.append("--contracted")
    if options.role:
        others.append("--role")
    if others:
        raise FileError(
            f"--column shortfall gives the imbalance itself, positive when short, so {others[0]}"
            " has no use; leave one of them out"
        )
    return ("shortfall",)


def _shared_out(options: Options) -> tuple[Options, Options]:
    """The names of time columns are the meter's, and the other options may be for either file."""
    own = {name: heading for name, heading in options.columns.items() if name != "contracted"}
    theirs = {name: h for name, h in options.columns.items() if name in ("contracted", "party")}
    return replace(options, columns=own), replace(options, columns=theirs)


def _read(
    meter: VolumeFile, second: VolumeFile | None, market: Market, options: Options
) -> Parties:
    if second is None:
        meters = meter.read(market, options)
        return Parties(meters, None, _role(meters, meters, options))
    own, theirs = _shared_out(options)
    with _naming_contracts(second.path):
        shared = {h: value for h, value in options.where.items() if second.has(h, theirs)}
    # A heading that neither file has stays with the meter's, which refuses it.
    kept = {h: v for h, v in options.where.items() if h not in shared or meter.has(h, own)}
    meters = meter.read(market, replace(own, where=kept))
    with _naming_contracts(second.path):
        contracts = second.read(market, replace(theirs, where=shared))
    every = (*meters.values(), *contracts.values())
    stated = {str(unit).lower() for each in every for unit in each.units.values()}
    if options.unit and options.unit not in stated:
        raise FileError(f"both files give their units, and neither is --unit {options.unit}")
    return Parties(meters, contracts, _role(meters, contracts, options))


@contextmanager
def _naming_contracts(path: Path) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        error.args = (f"in the contracts' file {path}, {error}",)
        raise


def _role(
    meters: dict[str, Readings], contracts: dict[str, Readings], options: Options
) -> str | None:
    """One for the whole file, since a column has one sign convention."""
    if "shortfall" in options.columns:
        return None
    metered = {name: each.rows["metered"].sum() for name, each in meters.items()}
    agreement = sum(
        each.rows["contracted"].sum() * metered.get(name, 0) for name, each in contracts.items()
    )
    heading = next(each.headings["metered"] for each in meters.values() if each.headings)
    if agreement < 0:
        raise FileError(
            "the contracted and metered columns have opposite signs; give both the same sign"
        )
    if options.role is None and min(metered.values()) < 0:
        raise UnsaidError(
            f"the column {quoted(heading)} is negative, so its sign is unclear; pass --role"
            " generator if positive is energy produced, or --role supplier if it is consumed",
            role="ROLE",
        )
    return options.role or ("generator" if re.fullmatch(PRODUCED, heading.lower()) else "supplier")
