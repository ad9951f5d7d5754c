"""The report opens with the answer in sentences that a client understands, and with what it assumes."""

import re
from collections.abc import Iterator, Sequence

from rsdra.analyses.collapse.p695 import Assessment
from rsdra.analyses.collapse.result import Collapse
from rsdra.analyses.fragility.result import Fragility, FragilityCurve
from rsdra.analyses.pushover import Pushover
from rsdra.analyses.reliability.result import Result
from rsdra.analyses.simulation import Simulation
from rsdra.analyses.sobol import Sobol
from rsdra.analyses.stored import AnyResult, SingleResult
from rsdra.api import Study
from rsdra.core.units import Units
from rsdra.core.warnings import CodedWarning
from rsdra.report.document.words import limit_in_words, loading_in_words
from rsdra.report.formatting import counted
from rsdra.report.result import scope_of

_MOST_TOLD = 4
_OF_THE_GUIDE = {"approximation-disagrees", "approximation-unconverged", "design-points-moved", "no-estimate"}


def sentences_of(result: AnyResult | SingleResult, study: Study) -> list[str]:
    """Word the result for the top of the page. The first sentence is the answer."""
    if isinstance(result, Result):
        return list(_of_reliability(result, study))
    if isinstance(result, Collapse | Fragility):
        return list(_of_fragility(result, study))
    if isinstance(result, Sobol):
        return list(_of_sobol(result, study))
    return [_of_pushover(result, study) if isinstance(result, Pushover) else _of_simulation(result, study)]


def _percent(value: float) -> str:
    return f"{100 * value:.3g} %" if value >= 1e-6 else f"{value:.3g}"


def _between(ends: Sequence[float]) -> str:
    return f"between {_percent(ends[0])} and {_percent(ends[1])}"


def _chance(value: float) -> str:
    return _percent(value) + (
        f", or about 1 in {float(f'{1 / value:.2g}'):,.0f}" if 1e-12 < value < 0.2 else ""
    )


def _of_reliability(result: Result, study: Study) -> Iterator[str]:
    loading = loading_in_words(study)
    answers = sorted(result.limit_states.items(), key=lambda item: -(item[1].pf or 0.0))
    for name, answer in answers[:_MOST_TOLD]:
        start, loading = f"{loading}, the probability" if loading else "The probability", ""
        start += f" that {limit_in_words(study, name)}"
        if answer.pf is None:
            yield f"{start} " + (
                f"is below {_percent(answer.interval[1])}; no failure was seen."
                if answer.interval
                else "could not be found."
            )
        elif result.records and (spread := result.spread.get(name)) and spread.interval:
            yield (
                f"{start} is {_chance(answer.pf)}. Records differ, so over all records like these it lies "
                f"{_between(spread.interval)}, with 95 % confidence."
            )
        elif answer.interval:
            scope = "For these records alone, with" if result.records else "With"
            ends = _between(answer.interval)
            yield f"{start} is {_chance(answer.pf)}. {scope} 95 % confidence, it lies {ends}."
        else:
            yield f"{start} is {_chance(answer.pf)}. That figure was not checked by sampling."
    yield from scope_of(result)
    if study.ground_motion:
        yield (
            "This assumes that such shaking happens; it is not a probability per year. It holds for the "
            "model and the variables below."
        )


def _of_fragility(result: Collapse | Fragility, study: Study) -> Iterator[str]:
    curves = {"": result.curve} if isinstance(result, Collapse) else result.limit_states
    for name, curve in list(curves.items())[:_MOST_TOLD]:
        event = limit_in_words(study, name) if name else "the frame collapses"
        start = f"Under {counted(len(result.records), 'record')}"
        if not curve.median:
            yield f"{start}, no intensity was found at which {event} in half of the cases."
            continue
        ends = (
            " (95 % interval {:.3g} to {:.3g} g)".format(*curve.median_interval)
            if curve.median_interval
            else ""
        )
        yield (
            f"{start}, there is an even chance that {event} when they are scaled to {result.intensity} = "
            f"{curve.median:.3g} g{ends}.{_risk(curve)}"
        )
    if isinstance(result, Collapse) and result.p695:
        yield _verdict(result.p695)


def _verdict(check: Assessment) -> str:
    ends = " (95 % interval {:.2f} to {:.2f})".format(*check.acmr_interval) if check.acmr_interval else ""
    sentence = (
        f"The frame {'passes' if check.passes else 'fails'} FEMA P-695's check of one archetype in "
        f"category {check.category}: its adjusted collapse margin ratio is {check.acmr:.2f}{ends}, and it "
        f"needs {check.acceptable_20:.2f}."
    )
    if check.marginal:
        sentence += " That lies within the interval, so other records of this kind could turn the verdict."
    return sentence


def _risk(curve: FragilityCurve) -> str:
    if curve.pf_in_50_years is None:
        return ""
    ends = (
        f", and lies {_between(curve.pf_in_50_years_interval)} with 95 % confidence"
        if curve.pf_in_50_years_interval
        else ""
    )
    sentence = f" At this site, the probability in 50 years is {_chance(curve.pf_in_50_years)}{ends}."
    if percent := round(100 * (curve.extended_share or 0.0)):
        sentence += f" Of the annual rate, {percent} % comes from extending the hazard curve beyond its rows."
    return sentence


def _of_sobol(result: Sobol, study: Study) -> Iterator[str]:
    loading = loading_in_words(study, first_only=True)
    for output, shares in list(result.first_order.items())[:_MOST_TOLD]:
        name = max(shares, key=result.total[output].__getitem__)
        if not result.has_intervals(output):
            yield f"A few points carry the variance of {output}, so its indices may be far off."
            continue
        yield (
            f"{f'{loading}, the' if loading else 'The'} scatter of {output} comes most from {name}, which "
            f"alone causes {100 * shares[name]:.0f} % of its variance."
        )
        loading = ""


def _of_simulation(result: Simulation, study: Study) -> str:
    loading = loading_in_words(study, first_only=True)
    changed = [
        f"{name} = {value:g}"
        for name, value in result.variables.items()
        if value != study.variables[name].nominal
    ]
    start = f"{loading}, in this one analysis" if loading else "In this one analysis"
    start += f" with {', '.join(changed[:_MOST_TOLD])}" if changed else " at the means"
    if len(changed) > _MOST_TOLD:
        start += " and more"
    if result.status != "completed":
        event = "the structure collapses" if result.status == "collapsed" else "no equilibrium is found"
        return f"{start}, {event}" + (f" after {result.end_time:.3g} s." if result.end_time else ".")
    failed = [limit_in_words(study, name) for name, g in result.limit_states.items() if g <= 0]
    event = "; and ".join(failed[:_MOST_TOLD]) or (
        "no limit state is reached"
        if result.limit_states
        else "the structure stands; the study has no limit state"
    )
    return f"{start}, {event}. It says nothing of how likely that is."


def _of_pushover(result: Pushover, study: Study) -> str:
    if not result.peak_base_shear:
        return (
            "The frame collapses under its static loads."
            if result.status == "collapsed"
            else "The pushover did not reach its peak."
        )
    drift = result.roof_drift[result.base_shear.index(result.peak_base_shear)]
    return (
        "Pushed sideways under its static loads, the frame's highest base shear is "
        f"{result.peak_base_shear:,.5g} "
        f"{Units.parse(study.units or '').force}, at a roof drift of {100 * drift:.3g} %."
    )


def merged_warnings(result: AnyResult | SingleResult, every: Sequence[CodedWarning]) -> list[str]:
    """Merge the warnings that differ only in their figures, or in their record or limit state."""
    names = {*getattr(result, "records", ()), *getattr(result, "limit_states", ())}
    groups: dict[str, list[tuple[list[str], str]]] = {}
    for warning in every:
        text, owners = warning.message, []
        while owner := next((name for name in names if text.startswith(f"{name}: ")), None):
            owners.append(owner)
            text = text[len(owner) + 2 :]
        kind = (
            ""
            if warning.severity == "note" and warning.code in _OF_THE_GUIDE
            else re.sub(r"[-+]?\d[\d.,]*(e[-+]?\d+)?", "#", text)
        )
        groups.setdefault(kind, []).append((owners, text))
    merged = []
    for kind, group in sorted(groups.items(), key=lambda item: not item[0]):
        owners = list(dict.fromkeys(", ".join(each) for each, _ in group if each))
        where = "; ".join(owners[:_MOST_TOLD])
        if len(owners) > _MOST_TOLD:
            where += f" and {len(owners) - _MOST_TOLD} more"
        if not kind:
            place = f" ({where})" if where else ""
            merged.append(
                f"The first approximation was a poor guide{place}. The answer "
                "rests on sampling, and is not affected."
            )
        else:
            texts = [text for _, text in group]
            sentence = f"{where}: {texts[0]}" if where else texts[0]
            if len(set(texts)) > 1:
                sentence += " The others differ in their figures."
            merged.append(sentence)
    return merged
