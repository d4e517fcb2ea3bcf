"""A count with its noun. It imports nothing, so that the quick commands can use it too."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
