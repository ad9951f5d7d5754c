"""`rsdra example` lists or prints the bundled studies."""

import tomllib
from typing import Annotated

import typer

from rsdra.cli.options import AsJson
from rsdra.cli.output import print_result
from rsdra.report.formatting import table
from rsdra.study.examples import example_names, example_path


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", show_default=False)] = None,
    as_json: AsJson = False,
) -> None:
    """List the bundled studies, or print one to start your own from."""
    if name is not None:
        text = example_path(name).read_text("utf-8")
        if as_json:
            print_result({"study": tomllib.loads(text)})
        else:
            print(text, end="")
        return
    titles = {n: tomllib.loads(example_path(n).read_text("utf-8"))["title"] for n in example_names()}
    if as_json:
        print_result({"examples": titles})
    else:
        print_result([table(["Example", "Title"], titles.items(), text_columns=2)])
