"""What a step has to tell its user."""

from dataclasses import dataclass

TRY = " Try: "  # what follows is a command, which is shown on a line of its own


@dataclass(frozen=True)
class Notices:
    warnings: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()  # any of these fails the run

    def __add__(self, other: "Notices") -> "Notices":
        """Both lists in order, with nothing said twice."""
        return Notices(
            tuple(dict.fromkeys(self.warnings + other.warnings)),
            tuple(dict.fromkeys(self.failures + other.failures)),
        )
