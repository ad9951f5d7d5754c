"""This module writes a figure in the format that its file's name asks for."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rsdra.core.errors import InputError
from rsdra.core.files import replacing

_FORMATS = ("png", "pdf", "svg")


def save_figure(figure: Figure, path: Path) -> None:
    """Write the figure as PNG, PDF or SVG. The file appears whole, or not at all."""
    if (kind := path.suffix.lower().lstrip(".")) not in _FORMATS:
        raise InputError(f"end the name in one of .{', .'.join(_FORMATS)} to choose a format", file=path)
    with replacing(path) as draft:
        figure.savefig(draft, format=kind, dpi=120)


def save_plot(draw: Callable[[Axes], object], path: Path) -> None:
    """Let `draw` fill the axes of a new figure, and save that figure."""
    figure = Figure(figsize=(8, 5), layout="constrained")
    draw(figure.subplots())
    save_figure(figure, path)
