"""This module limits the size of a record file, however it is packed."""

from rsdra.core.errors import InputError

MAX_BYTES = 128 * 2**20
MAX_NUMBERS = 10_000_000
MAX_CHANNELS = 1000


def too_large() -> InputError:
    """Make the refusal of a file whose content passes `MAX_BYTES`."""
    return InputError(f"unpacks to more than the limit of {MAX_BYTES // 2**20} MiB")


def too_many(things: str, limit: int) -> InputError:
    """Make the refusal of a file that has more of these things than the limit."""
    return InputError(f"holds more than the limit of {limit:,} {things}")
