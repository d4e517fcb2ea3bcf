"""Bytes to text, and text to names that can be compared."""

import codecs
import re
import unicodedata

from pipelines.errors import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows-1250 puts the Hungarian long vowels where Windows-1252 has these.
_HUNGARIAN_SIGNS = re.compile(rb"[\xf5\xfb\xd5\xdb]")
_PRIMES = ("'", "\u2019", "\u2032")


def decode(body: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32, Windows-1250 or Windows-1252."""
    encoding = next((name for mark, name in _MARKS if body.startswith(mark)), None)
    head = body[:200]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        # A file that is marked as UTF-8 is so, even if one byte has been damaged.
        is_marked = body.startswith(codecs.BOM_UTF8)
        text = body.decode(encoding or "utf-8", "replace" if is_marked else "strict")
    except UnicodeDecodeError:
        if encoding:
            raise FileError(f"it starts as {encoding.upper()} text but does not go on so") from None
        text = body.decode("cp1250" if _HUNGARIAN_SIGNS.search(body) else "cp1252", "replace")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def normalise(name: object) -> str:
    """Letters and digits only, without case or accents."""
    text = unicodedata.normalize("NFKD", str(name)).lower()
    if text.endswith(_PRIMES) and not text.startswith(_PRIMES):  # Alpha' is not Alpha
        text += "prime"
    return re.sub("[^a-z0-9]", "", text)


def quoted(cell: object) -> str:
    """A value as an error message shows it."""
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")
