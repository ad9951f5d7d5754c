"""This module explains a fault in a study file's TOML by the value that was typed there."""

import re

from rsdra.core import slips
from rsdra.core.errors import InputError, quoted
from rsdra.study.limit_states import comparison_slip

_REACH = 200  # characters to each side of the fault
# A value or a key without straight quotes. A comma between digits may be a decimal one, so it stays within.
_CELL = re.compile(r"""(?:[^=,\[\]{}#"]|(?<=\d),(?=\d))+""")
_STRING = re.compile(r'"[^"]*"')


def syntax_fault(text: str, error: ValueError) -> InputError:
    """Make the error for this text, which the TOML parser has refused with `error`."""
    unexplained = InputError(f"is not valid TOML: {error}")
    place = re.search(r" \(at line (\d+), column (\d+)\)$", str(error))
    if not place or str(error).startswith(("Cannot", "Duplicate")):  # a key given twice is no slip of typing
        return unexplained
    lines = text.split("\n")
    number, column = int(place[1]), int(place[2]) - 1
    start = max(column - _REACH, 0)
    line = lines[number - 1][start : column + _REACH]
    headings = [each.strip() for each in lines[: number - 1] if each.lstrip().startswith("[")]
    slip = ""
    if headings and headings[-1].startswith("[limit_states]"):
        slip = _in_limit_state(line)
    slip = slip or _in_line(line, column - start)
    if not slip:
        return unexplained
    keys = [key.start() for key in re.finditer(r"[\w.-]+\s*=(?!=)", line[: column - start])]
    excerpt = line[max(keys, default=0) :].strip()
    return InputError(f"{quoted(excerpt)} is not valid TOML: {slip}", f"line {number}")


def _in_limit_state(line: str) -> str:
    value = re.sub(r"^\s*[\w-]+\s*=(?!=)", "", line.partition("#")[0]).strip()
    return "" if re.search("[\"'“”‘’]", value) else comparison_slip(value)


def _in_line(line: str, column: int) -> str:
    masked = _STRING.sub(lambda string: '"' * len(string[0]), line).partition("#")[0]
    if slip := slips.in_characters("".join(re.findall("[“”„‘’‚«»]", re.sub(r"(?<=\d)’(?=\d)", "", masked)))):
        return slip
    if masked.count('"') and line.count('"') % 2:
        return slips.in_characters("".join(re.findall("[“”]", line)))
    cell = next((each for each in _CELL.finditer(masked) if each.start() <= column <= each.end()), None)
    if cell is None:
        return ""
    value = cell[0].strip()
    if masked[: cell.start()].endswith('"'):  # what follows a closing quote
        return slips.as_unit(value) or slips.in_characters(cell[0])
    if "=" not in masked[: cell.start()] and not re.match(r"[-+−–.]?\d", value):  # a key or a heading
        return slips.in_characters(cell[0])
    if masked[: cell.start()].endswith("=") and masked[cell.end() :].startswith("=") and " " in value:
        return f"a comma or a new line is missing before {quoted(value.split()[-1])}"
    if slip := slips.in_number(value) or slips.in_characters(cell[0]):
        return slip
    if slips.reads_as_number(value):
        has_bare_point = re.search(r"(?<!\d)\.|\.(?!\d)", value)
        return "a decimal point needs a digit on each side, as in 0.5 or 5.0" if has_bare_point else ""
    if value.lower() in ("true", "false"):
        return "" if value.islower() else f"write {value.lower()} in lower case"
    is_value = masked[: cell.start()].endswith("=")
    if is_value and re.search(r"^[^\W\d]|\w\s*[-+*/]\s*[\w(]", value) and "'" not in value:
        return "text and expressions need quotes around them"
    return ""
