"""Reads users' text files: the one place that knows about encodings and line ends."""

import codecs
from pathlib import Path

from rsdra.errors import InputError

# UTF-32's marks start with UTF-16's, so they are tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with plain newlines. Unmarked bytes are UTF-8, or else Windows-1252."""
    try:
        with path.open("rb") as stream:
            content = stream.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError("no such file", file=path) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {cause}", file=path) from None
    if len(content) > max_bytes:
        raise InputError(f"is larger than the limit of {max_bytes // 2**20} MiB", file=path)
    text = _decode(content)
    if text is None or "\0" in text:
        raise InputError("is not a text file; save it as UTF-8", file=path)
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip(_DOS_END_OF_FILE)


def _decode(content: bytes) -> str | None:
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)]
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


def is_file(path: Path) -> bool:
    """Like Path.is_file, but false for a name that the system cannot even look up."""
    try:
        return path.is_file()
    except OSError:
        return False
