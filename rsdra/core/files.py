"""This module reads and writes users' files. It alone knows about encodings, line ends and safe writing."""

import codecs
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from rsdra.core.errors import InputError, located

# UTF-32's marks start with UTF-16's, so they are tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_END_PADDING = "\x1a\0"  # DOS's end-of-file mark, and tape blocks' filling


def read_text(path: Path, max_bytes: int) -> str:
    with opened(path) as stream:
        return decode(read_at_most(stream, max_bytes))


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """Opens a file to read, and turns any fault inside the block into an InputError that names the file."""
    with located(file=path):
        if "\0" in str(path):
            raise InputError("no such file")
        try:
            with path.open("rb") as stream:
                yield stream
        except FileNotFoundError:
            raise InputError("no such file") from None
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}") from None


def read_at_most(stream: IO[bytes], max_bytes: int) -> bytes:
    content = stream.read(max_bytes + 1)
    if len(content) > max_bytes:
        raise InputError(f"is larger than the limit of {max_bytes // 2**20} MiB")
    return content


def decode(content: bytes) -> str:
    """Decodes bytes to text with plain newlines.

    Without a byte-order mark, UTF-8 comes before Windows-1252.
    """
    marked = [encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)]
    encoding = marked[0] if marked else _unmarked_utf_16(content) or "utf-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Another code page garbles a title, but numbers and keys are ASCII in all of them.
        text = content.decode("cp1252", errors="replace") if encoding == "utf-8" else "\0?"
    if "\0" in (text := text.rstrip(_END_PADDING)):
        raise InputError(
            "is not a text file, or its encoding is damaged; save it as UTF-8 text, such as CSV for a table"
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parsed_json(text: str) -> Any:
    """Parse a user's JSON, or say where it is damaged."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"is damaged JSON: {str(error)[:100]}") from None


def is_in_a_code_page(content: bytes) -> bool:
    """Says whether `decode` has to guess the encoding of the content's letters."""
    if content.startswith(tuple(mark for mark, _ in _BYTE_ORDER_MARKS)) or _unmarked_utf_16(content):
        return False
    return content.decode("utf-8", "replace").encode() != content


def _unmarked_utf_16(content: bytes) -> str | None:
    even, odd = content[:200:2], content[1:200:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and not letters.count(0):
            return encoding
    return None


def is_file(path: Path) -> bool:
    """Says whether `path` is a file. A name that the system cannot even look up is not one."""
    try:
        return path.is_file()
    except OSError:
        return False


def require_visible(path: Path) -> None:
    """Raises the real cause where a folder's permissions hide whether a file is there."""
    try:
        path.stat()
    except PermissionError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=path) from None
    except (OSError, ValueError):
        return


def require_free(path: Path, overwrite: bool) -> None:
    if is_file(path) and not overwrite:
        raise InputError("already exists; ask to overwrite it (--overwrite)", file=path)


def write_bytes(path: Path, content: bytes | memoryview) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


@contextmanager
def replacing(path: Path, draft_suffix: str | None = None) -> Iterator[Path]:
    """Yields a draft beside `path`, which takes its place only once the block has finished."""
    try:
        target = path.resolve()
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            yield target
            return
        draft = target.with_name(f".{target.name}.{draft_suffix or os.getpid()}")
        try:
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise InputError(f"cannot be written: {cause}", file=path) from None
