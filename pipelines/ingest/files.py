"""Copying a user's files into the archive."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path

from pipelines import limits
from pipelines.errors import FileError
from pipelines.ingest.archive import Archive, Archived
from pipelines.notices import Notices
from pipelines.reading.containers import is_clutter, unpack
from pipelines.sources.request import Arrival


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


def archive_files(archive: Archive, paths: list[Path]) -> Archived:
    receipt_ids, found_ids, failures = set(), set(), []
    for path in files_in(paths):
        try:
            ids = archive.add(read_file(path))
        except FileError as error:
            failures.append(f"{path} was not loaded: {error}.")
            continue
        receipt_ids.update(ids)
        if path not in paths or len(ids) > 1:
            found_ids.update(ids)
    return Archived(
        frozenset(receipt_ids), frozenset(found_ids), notices=Notices(failures=tuple(failures))
    )
