import pytest

from rsdra import InputError, load_example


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
