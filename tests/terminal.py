"""Reads what is rendered for the terminal as an engineer does: each figure by its row and its heading."""

import io
import re

from rich.console import Console


def lines_of(renderables):
    """Give each printed line as a list of its cells."""
    console = Console(file=io.StringIO(), width=200, color_system=None)
    for each in renderables:
        console.print(each)
    return [re.split(r"\s{2,}", line.strip()) for line in console.file.getvalue().splitlines()]


def row_of(lines, table, name):
    """Give the headings and the cells of the row `name`, in the table whose first heading is `table`."""
    start = [line[0] for line in lines].index(table)
    row = next(line for line in lines[start + 1 :] if line[0] == name)
    return list(zip(lines[start][1:], row[1:], strict=True))
