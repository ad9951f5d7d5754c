"""This module puts a study's responses, limits and loading into words."""

import re

from rsdra.api import Study
from rsdra.core.expressions import parse
from rsdra.core.units import Units
from rsdra.models.records import settled
from rsdra.motions.normalise import Normalise
from rsdra.report.formatting import counted
from rsdra.structures.responses import IN_WORDS, LARGEST, Response
from rsdra.study.tables import constants_of, folder_of, has_dynamic_loads

_TAKES = {"peak": "peak", "max": "highest", "min": "lowest", "final": "final", "residual": "residual"}
_EXCEEDS = re.compile(
    r"\s*(\w+|[\d.]+(?:e[-+]?\d+)?)\s*-\s*(?:(\w+)|(abs|max)\(([\w\s,]+)\))\s*", re.IGNORECASE
)


def response_in_words(response: Response, is_dynamic: bool) -> str:
    """Name a response, as in "peak displacement of node A2 in x"."""
    place = " and ".join(response.drift) if response.drift else str(response.place)
    words = (
        "drift of any storey"
        if response.storey_drift == LARGEST
        else IN_WORDS[response.kind].format(place.replace("_", " ") if response.pushover else place)
    )
    for text, value in (
        (" in {}", response.direction),
        (" at end {}", response.end),
        (" at node {}", response.node),
        (" for K = {}", response.length_factor),
    ):
        if value:
            words += text.format(value)
    return (
        f"{_TAKES[response.take]} {words}"
        if is_dynamic and not (response.period or response.buckling or response.pushover)
        else words
    )


def limit_in_words(study: Study, name: str) -> str:
    """Word a limit state as a clause, such as "the peak drift of any storey exceeds 4 %"."""
    if system := study.systems.get(name):
        return (
            f"{'any' if system.series else 'each'} of the limit states {', '.join(system.parts)} is reached "
            f"(“{name}”)"
        )
    if (source := study.limit_states.get(name)) is None:
        return "the frame collapses by forming a mechanism"
    if not isinstance(source, str) or source == "1":  # a folder's stand-in for a function
        return f"limit state “{name}” is reached"
    found = _EXCEEDS.fullmatch(source)
    names = [each.strip() for each in (found[2] or found[4]).split(",")] if found else []
    if not (found and study.responses.keys() >= set(names) and found[1] not in study.responses):
        return f"limit state “{name}” is reached ({source if len(source) < 80 else 'g'} ≤ 0)"
    response = study.responses[names[0]]
    if parse(found[1]).names & study.variables.keys():
        limit = f"its uncertain limit {found[1]}"
    elif (value := float(parse(found[1]).apply(constants_of(study)))) and response.kind.endswith("drift"):
        limit = f"{100 * value:g} %"
    else:
        limit = f"{value:g} {response.unit(Units.parse(study.units or ''), study.frame)}".strip()
    if len(names) > 1:
        return f"any of the responses {', '.join(names)} exceeds {limit}"
    what = response_in_words(response, has_dynamic_loads(study))
    if found[3] == "abs":
        what = f"size of the {what}"
    return f"the {what} exceeds {limit}"


def scaling_in_words(study: Study) -> str:
    """Say how the records are scaled, as in "scaled to PGA = 0.4 g and multiplied by ge"."""
    motion = study.ground_motion
    assert motion
    steps, target = [], motion.normalise
    if isinstance(target, Normalise):
        steps.append(f"scaled to {settled(target, study).label} = {target.target:g} g")
    elif target:
        steps.append(f"scaled to their median {settled(Normalise(**{target: 1.0}), study).label}")
    if isinstance(scale := motion.scale, str) and (variable := study.variables.get(scale)):
        steps.append(
            f"multiplied by the factor {scale} ({'median' if variable.median else 'mean'} "
            f"{variable.nominal:g}, COV {100 * variable.written_cov:.2g} %)"
        )
    elif scale != 1:
        steps.append(f"multiplied by {scale if isinstance(scale, str) else format(scale, 'g')}")
    return " and ".join(steps) or "as recorded"


def loading_in_words(study: Study, first_only: bool = False) -> str:
    """Word the loading, as in "Under the record X, as recorded". A study without a structure has none."""
    if motion := study.ground_motion:
        names = list(motion.each(folder_of(study)))
        records = (
            f"the record {names[0]}"
            if len(names) == 1 or first_only
            else f"a suite of {counted(len(names), 'record')}"
        )
        return f"Under {records}, {scaling_in_words(study)}"
    if study.forces:
        return "Under the dynamic forces below"
    return "Under the static loads below" if study.frame or study.plate else ""
