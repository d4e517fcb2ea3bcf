"""Copying a user's files into the archive."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from pipelines.errors import FileError
from pipelines.ingest.archive import Archive, Archived
from pipelines.ingest.containment import contained
from pipelines.reading import limits
from pipelines.reading.containers import is_clutter, unpack
from pipelines.reading.options import Options
from pipelines.sources.request import Arrival
from pipelines.support.notices import Notices
from pipelines.support.progress import tracked


def files_in(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        for file in sorted(path.rglob("*")):
            if file.is_file() and not is_clutter(file.relative_to(path).as_posix()):
                yield file


def read_file(path: Path) -> list[Arrival]:
    """The documents in a file, each as of the time the file was last changed."""
    try:
        status = path.stat()
        if status.st_size > limits.FILE_BYTES:
            raise FileError(f"it is over the limit of {limits.megabytes(limits.FILE_BYTES)}")
        body = path.read_bytes()
    except OSError as error:
        raise FileError(f"it cannot be read ({error.strerror})") from None
    modified_utc = datetime.fromtimestamp(status.st_mtime, UTC).replace(tzinfo=None)
    # A name that is not valid Unicode cannot be stored as it is.
    origin = str(path).encode(errors="replace").decode()
    return [Arrival(name, content, modified_utc) for name, content in unpack(origin, body)]


def archive_files(
    archive: Archive,
    paths: list[Path],
    options: Options,
    can_load: Callable[[Arrival], bool],
) -> Archived:
    receipt_ids, found_ids, warnings, failures = set(), set(), [], []
    for path in tracked("Copying files", list(files_in(paths))):
        try:
            documents = read_file(path)
        except FileError as error:
            failures.append(f"{path} was not loaded: {error}.")
            continue
        arrivals = [
            replace(document, options=each)
            for document in documents
            for each in _ways_to_read(archive, document, options)
        ]
        ids = archive.add(arrivals)
        receipt_ids.update(ids)
        if path not in paths or len(documents) > 1:
            found_ids.update(ids)
        # The latest reading goes first, in case an earlier release let two rivals stand.
        for arrival, receipt_id in reversed(list(zip(arrivals, ids, strict=True))):
            if not arrival.options:
                continue
            if options:  # if they do not work, they must not cost the rows that earlier ones loaded
                stands = _passes(archive, receipt_id, partial(can_load, arrival))
            else:
                stands = arrival.options in archive.standing_options(arrival.body)
            if stands:
                warnings += _replace(archive, arrival)
    notices = Notices(tuple(warnings), tuple(failures))
    return Archived(frozenset(receipt_ids), frozenset(found_ids), notices=notices)


def _ways_to_read(archive: Archive, document: Arrival, options: Options) -> list[Options]:
    """With no options, a file that was loaded with some before is read in the same way again."""
    if options:
        return [options]
    return archive.standing_options(document.body) or [Options()]


def _passes(archive: Archive, receipt_id: int, trial: Callable[[], bool]) -> bool:
    (receipt,) = archive.receipts(None, [receipt_id])
    is_suspect = receipt.sha256 in archive.begin_reading([receipt.sha256])
    try:
        passes = contained(trial, receipt.size_bytes) if is_suspect else trial()
    except FileError:
        return False
    archive.end_reading([receipt.sha256])
    return passes


def _replace(archive: Archive, arrival: Arrival) -> list[str]:
    before = archive.standing_options(arrival.body)
    archive.replace_rivals(arrival)
    after = archive.standing_options(arrival.body)
    return [
        f"{arrival.origin} was loaded before with `{earlier}`, and those rows are taken out."
        for earlier in before
        if earlier not in after
    ]
