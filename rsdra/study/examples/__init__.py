"""These studies ship with rsdra. They need no file beside them."""

from pathlib import Path

from rsdra.core.errors import require_known

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def example_path(name: str) -> Path:
    require_known("example", name, example_names())
    return _FOLDER / f"{name}.toml"
