"""Warnings carry a code and a severity, so that neither a program nor rsdra has to read their words."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self

Severity = Literal["note", "caution", "critical"]


class CodedWarning(str):
    """A warning is a sentence for the user with a code and a severity. It is a string in every other way.

    Parameters
    ----------
    message
        The sentence. Its wording may change between releases.
    code
        The kind of warning, such as "hazard-extended". The manual lists the codes, and they do not change.
    severity
        "note" if it only informs, "caution" if the user should check something, and "critical" if the
        result is not trustworthy.
    """

    code: str
    severity: Severity

    def __new__(cls, message: str, code: str, severity: Severity) -> Self:
        warning = super().__new__(cls, message)
        warning.code, warning.severity = code, severity
        return warning

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message, self.code, self.severity)

    @property
    def message(self) -> str:
        """Returns the sentence as a plain string."""
        return str(self)


def note(code: str, message: str) -> CodedWarning:
    """Make a warning that only informs."""
    return CodedWarning(message, code, "note")


def caution(code: str, message: str) -> CodedWarning:
    """Make a warning of something that the user should check."""
    return CodedWarning(message, code, "caution")


def critical(code: str, message: str) -> CodedWarning:
    """Make a warning that marks its result as not trustworthy."""
    return CodedWarning(message, code, "critical")


def prefixed(subject: str, warning: CodedWarning) -> CodedWarning:
    """Put the key, record or place that a warning is about in front of it."""
    return CodedWarning(f"{subject}: {warning}", warning.code, warning.severity)


def as_note(warning: CodedWarning) -> CodedWarning:
    """Lower a warning about a part of the work on which the answer does not rest."""
    return note(warning.code, warning)


def any_critical(warnings: Iterable[CodedWarning]) -> bool:
    """Say whether a result with these warnings must not be trusted."""
    return any(warning.severity == "critical" for warning in warnings)


def warnings_as_plain(warnings: Iterable[CodedWarning]) -> dict[str, list[Any]]:
    """Give the two keys under which the JSON lists warnings: as sentences, and with their codes."""
    details = [{"code": each.code, "severity": each.severity, "message": each.message} for each in warnings]
    return {"warnings": [each["message"] for each in details], "warning_details": details}


def warnings_from_plain(stored: Mapping[str, Any]) -> tuple[CodedWarning, ...]:
    """Undo `warnings_as_plain`, also for the results of releases whose warnings had no codes."""
    if "warning_details" in stored:
        return tuple(CodedWarning(**each) for each in stored["warning_details"])
    # Those releases marked an invalid analysis by this ending alone.
    return tuple(
        (critical if message.endswith("so the result is wrong.") else caution)("uncoded", message)
        for message in stored["warnings"]
    )
