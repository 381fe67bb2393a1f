import math

import numpy as np
import pytest
from known import EACH, assert_is, assert_mean
from scipy import special

import evidence

pm = pytest.importorskip("pymc")


@pytest.mark.parametrize("is_centred", [True, False])
def test_eight_schools(is_centred):
    with pm.Model(coords={"school": list("ABCDEFGH")}):
        mu, tau = pm.Normal("mu", 0, 5), pm.HalfCauchy("tau", 5)
        if is_centred:
            theta = pm.Normal("theta", mu, tau, dims="school")
        else:
            theta = pm.Deterministic("theta", mu + tau * pm.Normal("z", dims="school"), dims="school")
        pm.Normal("y", theta, [15, 10, 16, 11, 9, 11, 10, 18], observed=[28, 8, -3, 7, -1, 1, 18, 12])
        result = evidence.run_pymc()
    assert_is(result, -31.3113)
    assert result["tau"].min() > 0
    assert result.to_arviz().posterior["theta"].sel(school="A").mean() > result.summary["mu"].mean


def test_an_ordered_prior_and_an_angle_total_one():
    with pm.Model() as model:
        x = pm.Normal("x", shape=2, transform=pm.distributions.transforms.ordered, initval=[-1, 1])
        pm.Normal("y", x, 1, observed=[1, 1])
        angle = pm.VonMises("angle", 0, 1)
        pm.Potential("tilt", 2 * pm.math.cos(angle))
    with pytest.raises(evidence.EvidenceError, match=r"\['x'\] totals 0\.[45]"):
        evidence.run_pymc(model)
    result = evidence.run_pymc(model, normalize=True)
    assert_is(result, 2 * EACH + math.log(special.i0(3) / special.i0(1)))
    assert_mean(result, "x", 0.5 + np.array([-1, 1]) / math.sqrt(2 * math.pi))


def test_a_flat_prior_gives_a_bayes_factor_only_if_it_is_shared():
    with pm.Model():
        pm.Normal("y", pm.Flat("x"), 1, observed=1.0)
        result = evidence.run_pymc()
    assert "up to a constant" in result.text
    with pytest.raises(evidence.EvidenceError, match=r'(?s)improper.*shared=\["x"\]') as refusal:
        evidence.compare(result, result)
    assert "fractional" not in str(refusal.value)
    assert evidence.compare({"a": result, "b": result}, shared=["x"])["b"].log_bayes_factor == 0


def test_a_discrete_variable_is_refused_by_name():
    with pm.Model() as model:
        pm.Poisson("count", 3)
    with pytest.raises(evidence.EvidenceError, match="'count'"):
        evidence.run_pymc(model)
