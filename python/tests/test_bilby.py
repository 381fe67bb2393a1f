import math
import signal

import numpy as np
import pytest
from known import EACH, log_likelihood
from scipy import stats

bilby = pytest.importorskip("bilby")

NOISE = -7.0


class Likelihood(bilby.Likelihood):
    def __init__(self, stop_at=None):
        super().__init__()
        self.calls, self.stop_at = 0, stop_at

    def log_likelihood(self, parameters):
        self.calls += 1
        if self.calls == self.stop_at:
            signal.raise_signal(signal.SIGTERM)
        return log_likelihood(np.array([parameters["a"], parameters["b"]])) + parameters["shift"]

    def noise_log_likelihood(self):
        return NOISE


def with_gap(parameters):
    return {**parameters, "gap": parameters["a"] + parameters["b"]}


def run(folder, likelihood, more=(), **keywords):
    normal = bilby.prior.Gaussian
    priors = bilby.prior.PriorDict({"a": normal(0, 1), "b": normal(0, 1), "shift": 2.0, **dict(more)}, None, with_gap)
    return bilby.run_sampler(likelihood, priors, sampler="evidence", outdir=str(folder), **keywords)


def assert_is(result, truth):
    assert result.meta_data["evidence"]["verdict"] == "reliable"
    assert abs(result.log_evidence - truth) < 4 * result.log_evidence_err
    assert result.log_bayes_factor == pytest.approx(result.log_evidence - NOISE)


@pytest.fixture(autouse=True)
def _handlers():
    """bilby leaves its own in place after an exit."""
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


def test_a_constrained_prior_totals_one_with_a_ratio_and_a_pool(tmp_path):
    run(tmp_path, Likelihood(), {"gap": bilby.prior.Constraint(0, 100)}, use_ratio=True, npool=2, nlive=500)
    saved = bilby.read_in_result(outdir=str(tmp_path), label="label")

    # The sum has the prior N(0, 2), and the posterior N(1, 1).
    assert_is(saved, 2 * EACH + 2 + math.log(2 * stats.norm.cdf(1)))
    draws = saved.posterior
    assert (draws.a + draws.b).min() > 0
    np.testing.assert_allclose(draws.log_likelihood, log_likelihood(draws[["a", "b"]].to_numpy()) + 2 - NOISE)


def test_a_signal_exits_as_bilby_does_and_the_run_resumes(tmp_path):
    with pytest.raises(SystemExit, match="77"):
        run(tmp_path, Likelihood(stop_at=2500), exit_code=77, use_ratio=False)
    again, afresh = Likelihood(), Likelihood()
    resumed = run(tmp_path, again, use_ratio=False, save=False)
    assert_is(resumed, 2 * EACH + 2)
    assert run(tmp_path, afresh, use_ratio=False, save=False, resume=False).log_evidence == resumed.log_evidence
    assert again.calls < afresh.calls - 1500
