"""rsdra finds how likely a structure is to fail. Start from `load_study`, `load_example` or `Study`."""

from importlib import import_module
from typing import TYPE_CHECKING

from rsdra.core.stamp import __version__ as __version__

# Names load on first use, so that `rsdra --help` waits for neither Numba nor SciPy.
_MODULES = {
    "analyses.collapse.p695": ["Assessment"],
    "analyses.collapse.result": ["Collapse", "RecordCapacity"],
    "analyses.demands": ["Demands"],
    "analyses.fragility.result": ["Fragility", "FragilityCurve"],
    "analyses.moments": ["Derivatives", "Moments"],
    "analyses.pushover": ["Pushover"],
    "analyses.redesign": ["Redesign"],
    "analyses.reliability.result": ["Result"],
    "analyses.simulation": ["Simulation"],
    "analyses.sobol": ["Sobol"],
    "analyses.solution": ["Solution"],
    "analyses.stored": ["load_result", "merge"],
    "analyses.summary": ["Summary"],
    "api": ["Study", "load_example", "load_study"],
    "core.errors": ["InputError"],
    "core.step_error": ["StepError"],
    "core.warnings": ["CodedWarning"],
    "dynamics.events": ["HingeEvent"],
    "dynamics.settings": ["Integration", "Push"],
    "motions.ground_motion": ["GroundMotion", "VerticalMotion"],
    "motions.library": ["RecordLibrary"],
    "motions.normalise": ["Normalise"],
    "motions.readers": ["read_record"],
    "motions.record": ["Record"],
    "motions.writers": ["write_record"],
    "probability.variable": ["Variable"],
    "reliability.estimate": ["Estimate"],
    "reliability.methods": ["Answer"],
    "reliability.settings": ["Analysis"],
    "report.demands": ["write_demands"],
    "report.document.page": ["write_report"],
    "report.plots.collapse": ["plot_collapse", "plot_ida_curves"],
    "report.plots.fragility": ["plot_fragility", "plot_ida"],
    "report.plots.motion": ["plot_ground_motion", "plot_history", "plot_spectrum"],
    "report.plots.pushover": ["plot_pushover"],
    "report.plots.reliability": [
        "plot_convergence",
        "plot_failure_paths",
        "plot_fit",
        "plot_iterations",
        "plot_sensitivities",
        "plot_suite",
    ],
    "report.plots.responses": ["plot_drift_profile"],
    "report.plots.shapes": ["plot_hinges", "plot_mechanism", "plot_mode"],
    "report.plots.sobol": ["plot_sobol"],
    "report.plots.structure": ["plot_structure"],
    "report.record_plot": ["plot_record"],
    "runs.evaluator": ["Progress"],
    "statics.modes": ["Mode"],
    "structures.damping": ["Damping", "OwnDamping"],
    "structures.floors": ["Floor", "Tie"],
    "structures.forces": ["Force"],
    "structures.frame": ["Frame"],
    "structures.grid": ["Grid"],
    "structures.hinges": ["Hinge"],
    "structures.joints": ["Joint"],
    "structures.links": ["Law", "Link"],
    "structures.members": ["Connection", "Member", "Splice"],
    "structures.plate": ["Plate", "PlateElement", "PlateGrid"],
    "structures.responses": ["Response"],
    "structures.sections": ["Section"],
    "study.failure_paths": ["FailurePaths"],
    "study.fragility": ["FragilitySettings"],
    "study.limit_states": ["System"],
    "study.p695": ["P695"],
}

if TYPE_CHECKING:
    from rsdra.analyses.collapse.p695 import Assessment as Assessment
    from rsdra.analyses.collapse.result import Collapse as Collapse
    from rsdra.analyses.collapse.result import RecordCapacity as RecordCapacity
    from rsdra.analyses.demands import Demands as Demands
    from rsdra.analyses.fragility.result import Fragility as Fragility
    from rsdra.analyses.fragility.result import FragilityCurve as FragilityCurve
    from rsdra.analyses.moments import Derivatives as Derivatives
    from rsdra.analyses.moments import Moments as Moments
    from rsdra.analyses.pushover import Pushover as Pushover
    from rsdra.analyses.redesign import Redesign as Redesign
    from rsdra.analyses.reliability.result import Result as Result
    from rsdra.analyses.simulation import Simulation as Simulation
    from rsdra.analyses.sobol import Sobol as Sobol
    from rsdra.analyses.solution import Solution as Solution
    from rsdra.analyses.stored import load_result as load_result
    from rsdra.analyses.stored import merge as merge
    from rsdra.analyses.summary import Summary as Summary
    from rsdra.api import Study as Study
    from rsdra.api import load_example as load_example
    from rsdra.api import load_study as load_study
    from rsdra.core.errors import InputError as InputError
    from rsdra.core.step_error import StepError as StepError
    from rsdra.core.warnings import CodedWarning as CodedWarning
    from rsdra.dynamics.events import HingeEvent as HingeEvent
    from rsdra.dynamics.settings import Integration as Integration
    from rsdra.dynamics.settings import Push as Push
    from rsdra.motions.ground_motion import GroundMotion as GroundMotion
    from rsdra.motions.ground_motion import VerticalMotion as VerticalMotion
    from rsdra.motions.library import RecordLibrary as RecordLibrary
    from rsdra.motions.normalise import Normalise as Normalise
    from rsdra.motions.readers import read_record as read_record
    from rsdra.motions.record import Record as Record
    from rsdra.motions.writers import write_record as write_record
    from rsdra.probability.variable import Variable as Variable
    from rsdra.reliability.estimate import Estimate as Estimate
    from rsdra.reliability.methods import Answer as Answer
    from rsdra.reliability.settings import Analysis as Analysis
    from rsdra.report.demands import write_demands as write_demands
    from rsdra.report.document.page import write_report as write_report
    from rsdra.report.plots.collapse import plot_collapse as plot_collapse
    from rsdra.report.plots.collapse import plot_ida_curves as plot_ida_curves
    from rsdra.report.plots.fragility import plot_fragility as plot_fragility
    from rsdra.report.plots.fragility import plot_ida as plot_ida
    from rsdra.report.plots.motion import plot_ground_motion as plot_ground_motion
    from rsdra.report.plots.motion import plot_history as plot_history
    from rsdra.report.plots.motion import plot_spectrum as plot_spectrum
    from rsdra.report.plots.pushover import plot_pushover as plot_pushover
    from rsdra.report.plots.reliability import plot_convergence as plot_convergence
    from rsdra.report.plots.reliability import plot_failure_paths as plot_failure_paths
    from rsdra.report.plots.reliability import plot_fit as plot_fit
    from rsdra.report.plots.reliability import plot_iterations as plot_iterations
    from rsdra.report.plots.reliability import plot_sensitivities as plot_sensitivities
    from rsdra.report.plots.reliability import plot_suite as plot_suite
    from rsdra.report.plots.responses import plot_drift_profile as plot_drift_profile
    from rsdra.report.plots.shapes import plot_hinges as plot_hinges
    from rsdra.report.plots.shapes import plot_mechanism as plot_mechanism
    from rsdra.report.plots.shapes import plot_mode as plot_mode
    from rsdra.report.plots.sobol import plot_sobol as plot_sobol
    from rsdra.report.plots.structure import plot_structure as plot_structure
    from rsdra.report.record_plot import plot_record as plot_record
    from rsdra.runs.evaluator import Progress as Progress
    from rsdra.statics.modes import Mode as Mode
    from rsdra.structures.damping import Damping as Damping
    from rsdra.structures.damping import OwnDamping as OwnDamping
    from rsdra.structures.floors import Floor as Floor
    from rsdra.structures.floors import Tie as Tie
    from rsdra.structures.forces import Force as Force
    from rsdra.structures.frame import Frame as Frame
    from rsdra.structures.grid import Grid as Grid
    from rsdra.structures.hinges import Hinge as Hinge
    from rsdra.structures.joints import Joint as Joint
    from rsdra.structures.links import Law as Law
    from rsdra.structures.links import Link as Link
    from rsdra.structures.members import Connection as Connection
    from rsdra.structures.members import Member as Member
    from rsdra.structures.members import Splice as Splice
    from rsdra.structures.plate import Plate as Plate
    from rsdra.structures.plate import PlateElement as PlateElement
    from rsdra.structures.plate import PlateGrid as PlateGrid
    from rsdra.structures.responses import Response as Response
    from rsdra.structures.sections import Section as Section
    from rsdra.study.failure_paths import FailurePaths as FailurePaths
    from rsdra.study.fragility import FragilitySettings as FragilitySettings
    from rsdra.study.limit_states import System as System
    from rsdra.study.p695 import P695 as P695
else:
    __all__ = sorted(name for names in _MODULES.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"rsdra.{module}"), name)
        raise AttributeError(f"module 'rsdra' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
