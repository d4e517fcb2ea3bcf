"""Gzip and zip files opened down to the documents inside, within the size limits."""

import gzip
import io
import re
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from pipelines.errors import FileError
from pipelines.reading import limits

_GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


def is_clutter(name: str) -> bool:
    """Hidden files, and the ones that Windows, macOS and Excel leave beside real ones."""
    return bool(re.search(r"(^|/)(\.[^./]|~\$|__MACOSX/|Thumbs\.db$|desktop\.ini$)", name))


def unpack(origin: str, body: bytes) -> list[tuple[str, bytes]]:
    """Each document with its origin. A workbook is a zip too, but stays whole."""
    documents, waiting, size_bytes = [], deque([(origin, body, 0)]), 0
    while waiting:
        origin, body, depth = waiting.popleft()
        members = _members(origin, body, limits.UNZIPPED_BYTES - size_bytes)
        if members is None:
            documents.append((origin, body))
            continue
        if depth == limits.ZIP_DEPTH:
            raise FileError(f"it is compressed more than {limits.ZIP_DEPTH} levels deep")
        size_bytes += sum(len(content) for _, content in members)
        waiting += [(name, content, depth + 1) for name, content in members]
        _check_count(len(documents) + len(waiting))
    return documents


def _members(origin: str, body: bytes, room_bytes: int) -> list[tuple[str, bytes]] | None:
    if body.startswith(_GZIP):
        with _naming_damage("gzip"), gzip.open(io.BytesIO(body)) as file:
            content = io.BytesIO()
            while chunk := file.read(16 * limits.MEGABYTE):
                _check_room(content.tell() + len(chunk), room_bytes)
                content.write(chunk)
        return [(origin, content.getvalue())]
    if not body.startswith(ZIP):
        return None
    with _naming_damage("zip or workbook"), zipfile.ZipFile(io.BytesIO(body)) as archive:
        entries = archive.infolist()
        _check_count(len(entries))
        _check_room(sum(entry.file_size for entry in entries), room_bytes)
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            return None
        if any(entry.flag_bits & 1 for entry in entries):
            raise FileError("it is protected by a password")
        files = [entry for entry in entries if not (entry.is_dir() or is_clutter(entry.filename))]
        if not files:
            raise FileError("it is a zip with no files in it")
        return [(f"{origin}/{entry.filename}", archive.read(entry)) for entry in files]


def _check_count(file_count: int) -> None:
    if file_count > limits.ZIP_MEMBERS:
        raise FileError(f"it holds more than the limit of {limits.ZIP_MEMBERS:,} files")


def _check_room(size_bytes: int, room_bytes: int) -> None:
    if size_bytes > room_bytes:
        raise FileError(f"it unzips to over the limit of {limits.megabytes(limits.UNZIPPED_BYTES)}")


@contextmanager
def _naming_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise FileError(f"it is a damaged or incomplete {kind} file ({error})") from None
