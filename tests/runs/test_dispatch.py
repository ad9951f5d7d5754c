import threading

import pytest

from rsdra import InputError, load_example
from rsdra.models.nonlinear import NonlinearModel


@pytest.mark.parametrize(
    "options", [{"target_cov": 0.05}, {"method": "monte-carlo", "samples": 1203}], ids=str
)
def test_the_same_seed_gives_the_same_digits_for_any_jobs(options):
    study = load_example("gable")
    one, two, five = (study.run(seed=3, jobs=jobs, **options).to_dict() for jobs in (1, 2, 5))
    assert one == two == five
    assert study.run(seed=4, **options).to_dict()["limit_states"] != one["limit_states"]


def test_progress_counts_every_analysis():
    heard = []
    load_example("blast").run(method="monte-carlo", samples=9000, jobs=2, progress=heard.append)
    done = [progress.done for progress in heard]
    assert len(done) > 2
    assert done == sorted(done)
    assert heard[-1] == ("Monte Carlo", 9000, 9000)


def test_no_workers_is_refused():
    with pytest.raises(InputError, match="jobs: must be from 1"):
        load_example("formula").run(jobs=0)


@pytest.mark.parametrize(("example", "samples"), [("two-storey", 2000), ("nine-storey", 16)])
def test_batches_run_at_the_same_time_even_those_of_a_small_design(example, samples, monkeypatch):
    both_busy, analyse, met = threading.Barrier(2, timeout=20), NonlinearModel.analyse, set()

    def meeting(model, points):
        if threading.get_ident() not in (*met, threading.main_thread().ident):
            met.add(threading.get_ident())
            both_busy.wait()
        return analyse(model, points)

    monkeypatch.setattr(NonlinearModel, "analyse", meeting)
    load_example(example).run(method="monte-carlo", samples=samples, jobs=2)
    assert len(met) == 2
