"""Results go to stdout; progress, notices and warnings go to stderr."""

import json
import logging
from collections.abc import Iterable, Mapping
from typing import Any

import typer
from rich.console import Console, RenderableType

from rsdra.core.stamp import STAMP
from rsdra.report.formatting import plain

BAD_INPUT, NO_TRUSTWORTHY_ANSWER = 2, 3

stderr = Console(stderr=True, highlight=False)


class NoticeHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notify(record.getMessage())


def notify(message: str) -> None:
    stderr.print(plain(message), soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        notify(f"Warning: {warning}")


def print_result(
    result: Mapping[str, Any] | Iterable[RenderableType],
    warnings: Iterable[str] = (),
    trustworthy: bool = True,
) -> None:
    """Plain data as JSON, or else tables; then the warnings, and the exit code."""
    if isinstance(result, Mapping):
        print(json.dumps({**STAMP, **result}, indent=2, allow_nan=False))
    else:
        console = Console(highlight=False)
        if not console.is_terminal:
            console.width = 120
        for index, block in enumerate(result):
            if index:
                console.print()
            console.print(block)
    warn(warnings)
    if not trustworthy:
        raise typer.Exit(NO_TRUSTWORTHY_ANSWER)
