"""What a run has to tell its user, gathered as it goes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Outcome:
    show: Callable[[str], None] = lambda warning: None
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)  # each gives a non-zero exit
    receipt_ids: set[int] = field(default_factory=set)  # every document met, new or not
    found_ids: set[int] = field(default_factory=set)  # of those, the ones the user did not name
    unanswered_markets: set[str] = field(default_factory=set)
    loaded_count: int = 0
    skipped_count: int = 0
    reports: list[Path] = field(default_factory=list)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)
            self.show(warning)

    def fail(self, failure: str) -> None:
        if failure not in self.failures:
            self.failures.append(failure)
