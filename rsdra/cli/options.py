"""This module declares the arguments that several commands share, and opens the study that they select."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rsdra.core import slips
from rsdra.core.errors import InputError, located, quoted
from rsdra.study.examples import example_names, example_path

if TYPE_CHECKING:
    from rsdra.api import Study
    from rsdra.motions.readers.layout import Layout

_RECORD, _BATCH, _RISK = "Another record", "Batch jobs", "Annual risk"

StudyFile = Annotated[Path | None, typer.Argument(metavar="STUDY", help="A study file.", show_default=False)]
Example = Annotated[str | None, typer.Option(metavar="NAME", help="A bundled study, in place of a file.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is already there.")]
Method = Annotated[
    str | None,
    typer.Option(
        metavar="M",
        help="response-surface (the default for dynamics), form (the default otherwise), sorm, mean-value, "
        "quadratic, monte-carlo, importance-sampling or subset.",
    ),
]
Verify = Annotated[
    bool | None, typer.Option("--verify/--no-verify", help="Check an approximation by sampling (default).")
]
TargetCov = Annotated[float | None, typer.Option(metavar="C", help="Sample until Pf has this COV (0.02).")]
Means = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=MEAN", help="Change a mean.")]
Values = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A value in place of a mean.")
]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Of the sampling (0).")]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Workers (all cores).")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]
RecordName = Annotated[
    str | None, typer.Option(metavar="R", help="A file, or a library's record.", rich_help_panel=_RECORD)
]
RecordUnit = Annotated[
    str | None, typer.Option(metavar="U", help="Its unit, if the file has none.", rich_help_panel=_RECORD)
]
RecordStep = Annotated[
    float | None,
    typer.Option(metavar="S", help="Its time step, if the file has none.", rich_help_panel=_RECORD),
]
RecordChannel = Annotated[
    int | None,
    typer.Option(metavar="N", help="Its channel, if the file has several.", rich_help_panel=_RECORD),
]
SkipRows = Annotated[
    int | None, typer.Option(metavar="N", help="Pass over its first lines, unread.", rich_help_panel=_RECORD)
]
RecordColumn = Annotated[
    str | None,
    typer.Option(metavar="N|all", help="The column with its values, from 1.", rich_help_panel=_RECORD),
]
OwnModel = Annotated[
    str | None,
    typer.Option(
        metavar="FILE.py:NAME",
        help="Your function, which gives the responses.",
        rich_help_panel="Your own model",
    ),
]
Timeout = Annotated[
    float | None,
    typer.Option(metavar="S", help="Stop a call of it after so long.", rich_help_panel="Your own model"),
]
Surrogate = Annotated[
    bool | None,
    typer.Option("--surrogate/--no-surrogate", help="Lean on one when sampling (default for costly models)."),
]
Records = Annotated[
    list[str] | None,
    typer.Option(
        "--record", metavar="R ...", help="Files, patterns, names or sets, in place of the study's."
    ),
]
MoreRecords = Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")]
Structures = Annotated[
    int | None, typer.Option("--samples", metavar="N", help="Structures a record (the nominal one alone).")
]
Intensity = Annotated[
    str | None, typer.Option(metavar="sa|pga|sa_avg", help="Default: as in `normalise`, or sa.")
]
Period = Annotated[float | None, typer.Option(metavar="S", help="Of Sa (the frame's first).")]
Periods = Annotated[str | None, typer.Option(metavar="A,B", help="Of sa_avg (0.2 and 3 times the first).")]
Hazard = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The site's hazard curve.", rich_help_panel=_RISK)
]
HazardYears = Annotated[
    float | None,
    typer.Option(metavar="Y", help="It holds probabilities in so many years.", rich_help_panel=_RISK),
]
HazardCurve = Annotated[
    str | None,
    typer.Option(
        metavar="N|LON,LAT|WORDS", help="Which of its curves, if it has several.", rich_help_panel=_RISK
    ),
]
HazardUnit = Annotated[
    str | None,
    typer.Option(metavar="U", help="The unit of its intensities, if it has none.", rich_help_panel=_RISK),
]
Out = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="Keep the points, result and report here; resume from it.", rich_help_panel=_BATCH
    ),
]
ReportIn = Annotated[Path | None, typer.Option(metavar="DIR", help="Keep the result and its report here.")]
OverwriteOut = Annotated[
    bool, typer.Option("--overwrite", help="Discard what DIR holds, and start anew.", rich_help_panel=_BATCH)
]
Shard = Annotated[
    str | None, typer.Option(metavar="I/N", help="Do share I of N, from 1.", rich_help_panel=_BATCH)
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        "--scheduler-file",
        metavar="ADDRESS|FILE",
        help="Of a Dask cluster.",
        rich_help_panel=_BATCH,
    ),
]


def open_study(
    file: Path | None, example: str | None, model: str | None = None, timeout: float | None = None
) -> "Study":
    if (file is None) == (example is None):
        raise InputError("give either a study file or --example NAME; `rsdra example` lists them")
    from rsdra.api import load_study
    from rsdra.models.own.from_file import FromFile

    if file and str(file) in example_names() and not file.exists():
        raise InputError(f"no such file; for the bundled study, use --example {file}", file=file)
    study = load_study(file or example_path(example or ""), FromFile(model) if model else None)
    return study if timeout is None else study.replace(analysis=study.analysis.replace(timeout=timeout))


def open_with_records(
    file: Path | None, example: str | None, records: list[str] | None, more: list[str] | None
) -> tuple["Study", list[str] | None]:
    """Open the study, and list the records that replace its own.

    Several records may follow one --record, where the parser takes all but the first for arguments.
    """
    loose = list(more or [])
    if not records:
        if loose:
            raise InputError(f"{quoted(loose[0])} is one argument too many; records follow --record")
        return open_study(file, example), None
    if file and example:  # with a bundled study, the first argument is a record too
        loose.insert(0, str(file))
        file = None
    return open_study(file, example), [*records, *loose]


def numbers(text: str | None, option: str) -> list[float] | None:
    """Read an option's numbers, which commas separate."""
    if text is None:
        return None
    try:
        return [float(number) for number in text.split(",")]
    except ValueError:
        slip = next(filter(None, map(slips.in_number, re.split(";" if ";" in text else ",", text))), "")
        cause = slips.with_slip(f"{quoted(text)} is not numbers between commas", slip)
        raise InputError(cause, option) from None


def assignments(settings: list[str] | None, option: str = "--set") -> dict[str, float]:
    values = {}
    for setting in settings or ():
        name, _, text = setting.partition("=")
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            slip = slips.in_number(text) or slips.in_characters(name)
            raise InputError(slips.with_slip(f"{quoted(setting)} is not NAME=NUMBER", slip), option)
        values[name.strip()] = value
    return values


def layout_of(skip_rows: int | None, column: str | None) -> "Layout":
    """Check --skip-rows and --column, and return the layout that they describe."""
    from rsdra.motions.readers.layout import Layout

    number: Any = int(column) if column and column.isdecimal() and len(column) < 10 else column
    return Layout(skip_rows, number)


def with_record(
    study: "Study",
    record: str | None,
    unit: str | None,
    dt: float | None,
    channel: int | None,
    layout: "Layout",
) -> "Study":
    """Put the record of --record in place of the study's own.

    The study's `unit` and `dt` describe its own file, so they apply only where the new file states none.
    """
    given = {"unit": unit, "dt": dt, "channel": channel, **vars(layout)}
    if record is None:
        if any(value is not None for value in given.values()):
            raise InputError(
                "--unit, --dt, --channel, --skip-rows and --column describe the file of --record"
            )
        return study
    if (motion := study.ground_motion) is None:
        raise InputError("the study has no [ground_motion] to put it in", "--record")
    from rsdra.analyses.options import without_vertical
    from rsdra.core.files import is_file
    from rsdra.motions.readers import choose_channel, gaps_filled

    with located("--record"):
        if is_file(path := Path(record).absolute()):
            open_keys = {key: getattr(motion, key) for key in ("unit", "dt") if given[key] is None}
            given |= gaps_filled(choose_channel(path, channel, layout), **open_keys)
            motion = motion.replace(record=path, records=None, library=None, **given)
        elif Path(record).parent == Path():
            motion = motion.replace(record=record, records=None, **given)
        else:
            raise InputError("no such file", file=record)
    return study.replace(ground_motion=without_vertical(motion))
