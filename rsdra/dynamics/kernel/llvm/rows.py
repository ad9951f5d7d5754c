"""Names what compiled code can do with a row's address. `row_types.py` supplies the instructions."""

from collections.abc import Callable
from typing import Any

from rsdra.dynamics.kernel.compiler import primitive
from rsdra.dynamics.kernel.rows import Numbers

call_routine: Callable[[int, Any, Any, int], None] = primitive("call_routine")
"""`call_routine(address, first, second, task)` calls another routine with two rows and a number."""

words_of: Callable[[Any], Numbers] = primitive("words_of")
"""`words_of(row)` gives the memory from the row on, as doubles."""

shifted: Callable[[Any, int], Any] = primitive("shifted")
"""`shifted(row, words)` gives a row of the same kind, that many words further on."""
