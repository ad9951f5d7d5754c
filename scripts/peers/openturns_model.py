"""A formula study in OpenTURNS, as the peer of the tests and of the comparison table."""

import math

import openturns as ot

ot.Log.Show(ot.Log.NONE)


def marginal(variable):
    mean = variable.mean
    std = variable.std or variable.cov * abs(mean)
    by_moments = {
        "normal": lambda: ot.Normal(mean, std),
        "lognormal": lambda: ot.LogNormalMuSigma(mean, std, 0.0).getDistribution(),
        "gumbel": lambda: ot.GumbelMuSigma(mean, std).getDistribution(),
        "weibull": lambda: ot.WeibullMinMuSigma(mean, std, 0.0).getDistribution(),
        "gamma": lambda: ot.GammaMuSigma(mean, std, 0.0).getDistribution(),
        "uniform": lambda: ot.Uniform(mean - math.sqrt(3) * std, mean + math.sqrt(3) * std),
        "exponential": lambda: ot.Exponential(1 / std, mean - std),
    }
    return by_moments[variable.distribution]()


def solve(study):
    """FORM and SORM from the means, with g as a black box. None where the search fails."""
    formula = next(iter(study.limit_states.values())).replace("**", "^").replace("pi", "pi_")
    symbolic = ot.SymbolicFunction(list(study.variables), [formula])
    calls = []

    def counted(x):
        calls.append(x)
        return symbolic(x)

    joint = ot.JointDistribution([marginal(variable) for variable in study.variables.values()])
    g, deviations = ot.PythonFunction(joint.getDimension(), 1, counted), joint.getStandardDeviation()
    g.setGradient(ot.CenteredFiniteDifferenceGradient(deviations * 1e-4, g.getEvaluation()))
    g.setHessian(ot.CenteredFiniteDifferenceHessian(deviations * 1e-3, g.getEvaluation()))
    event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(joint)), ot.Less(), 0.0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    try:
        (form := ot.FORM(solver, event)).run()
        found = {"beta": form.getResult().getGeneralisedReliabilityIndex(), "form_calls": len(calls)}
        (sorm := ot.SORM(solver, event)).run()
    except Exception:  # OpenTURNS raises several kinds for a search that fails
        return None
    for name in ("Breitung", "Hohenbichler", "Tvedt"):
        try:
            found[name.lower()] = getattr(sorm.getResult(), f"getEventProbability{name}")()
        except Exception:
            found[name.lower()] = None
    return found | {"sorm_calls": len(calls) - found["form_calls"]}
