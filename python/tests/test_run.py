import math
import multiprocessing
import os
import pickle
import signal

import numpy as np
import pytest
from known import EACH, assert_is, assert_mean, log_likelihood
from scipy import integrate, special, stats
from scipy.special import ndtri

import evidence


@pytest.fixture(scope="module")
def plain():
    return evidence.run(log_likelihood, ndtri, names=["a", "b"], name="plain")


def test_results_are_in_the_users_values(plain):
    assert_is(plain, 2 * EACH)
    assert plain.samples.shape == (len(plain.weights), 2)
    assert_mean(plain, "b", 0.5)
    assert plain.summary["b"].mean == pytest.approx(plain.weights @ plain.samples[:, 1])
    np.testing.assert_allclose(plain.log_likelihoods, log_likelihood(plain.samples))
    assert str(pickle.loads(pickle.dumps(plain))) == plain.text


def test_modes_angles_and_saved_draws_are_too(tmp_path):
    def two_peaks(x):
        return np.logaddexp(-50 * (x[0] - 14) ** 2, -50 * (x[0] - 17) ** 2 + math.log(3)) + 20 * math.cos(x[1])

    def in_place(u):
        u *= [10, 2 * math.pi]
        u[0] += 10
        return u

    path = tmp_path / "draws.csv"
    result = evidence.run(two_peaks, in_place, names=["place", "angle"], periodic=[1], save_draws=path)
    assert_is(result, math.log(0.04 * math.sqrt(2 * math.pi) * special.i0(20)))
    assert [round(mode.summary["place"].median) for mode in result.modes] == [17, 14]
    assert result.modes[0].summary["angle"].standard_deviation < 0.3 > result.summary["angle"].standard_deviation
    np.testing.assert_array_equal(np.loadtxt(path, delimiter=",", skiprows=1)[:, 1:3], result.samples)


@pytest.mark.parametrize(
    "priors",
    [
        [stats.norm(1, 2), stats.uniform(-1, 4), stats.cauchy(2, 3), stats.laplace(scale=2), stats.t(3, 1, 2)],
        [stats.truncnorm(-1, np.inf, 1, 2), stats.loguniform(0.1, 3, scale=2), stats.halfnorm(scale=3)],
        [stats.halfcauchy(0, 2), stats.lognorm(0.5, scale=2), stats.expon(scale=3), stats.gamma(2, scale=3)],
        [stats.invgamma(3, scale=2), stats.beta(2, 5), stats.beta(2, 5, scale=3), stats.expon(-2), stats.gumbel_r()],
        [stats.randint(-1, 3), stats.bernoulli(0.3), stats.poisson(3), stats.binom(5, 0.6)],
    ],
)
def test_priors_are_scipys(priors):
    def mean_likelihood(prior):
        if hasattr(prior, "pmf"):
            return prior.expect(lambda x: stats.norm.pdf(x, 1))
        return integrate.quad(lambda x: prior.pdf(x) * stats.norm.pdf(x, 1), *np.clip(prior.support(), -9, 11))[0]

    result = evidence.run(
        lambda p: log_likelihood(np.transpose(list(p.values()))),
        priors={f"p{i}": prior for i, prior in enumerate(priors)},
        vectorized=True,
    )
    assert_is(result, sum(math.log(mean_likelihood(prior)) for prior in priors))


def test_arrays_fixed_values_and_a_constraint():
    result = evidence.run(
        lambda p: log_likelihood(p["x"].ravel()) + p["shift"],
        priors={"x": stats.norm(np.zeros((1, 2))), "shift": 3},
        constraint=lambda p: p["x"][0, 0] > 0,
    )
    assert_is(result, 2 * EACH + 3 + math.log(2 * stats.norm.cdf(math.sqrt(0.5))))
    assert result.names == ["x[0,0]", "x[0,1]", "shift"]
    assert result["x"][:, 0, 0].min() > 0


@pytest.mark.parametrize(
    "model",
    [
        {"prior_transform": ndtri, "ndim": 24, "gradient": lambda x: 1 - x},
        {"prior_transform": lambda u: ndtri(u[:, ::-1]), "ndim": 24, "gradient": lambda x: 1 - x},
        # With no skew this is a normal, by a name that the tool does not know.
        {"priors": {"x": stats.pearson3(np.zeros(24))}, "gradient": True},
    ],
)
def test_gradients_pass_through_the_prior(model):
    def both(p):
        return log_likelihood(p["x"]), {"x": 1 - p["x"]}

    result = evidence.run(both if "priors" in model else log_likelihood, **model, vectorized=True, tolerance=0.1)
    assert_is(result, 24 * EACH)
    assert result.json["gradients"] > 1000
    assert not result.findings


def test_pools_give_the_same_bits(plain, tmp_path):
    def closure(x):
        (tmp_path / str(os.getpid())).touch()
        return log_likelihood(x)

    assert evidence.run(closure, ndtri, 2, pool=2).log_evidence == plain.log_evidence
    assert len({path.name for path in tmp_path.iterdir()} - {str(os.getpid())}) == 2
    with multiprocessing.Pool(2) as pool:
        assert evidence.run(log_likelihood, ndtri, 2, pool=pool).log_evidence == plain.log_evidence


class OwnError(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")
        self.point = [first, second]


@pytest.mark.parametrize("pool", [None, 2])
def test_an_exception_comes_back_as_itself(pool):
    def fails(x):
        if x[0] > 1:
            raise OwnError(*x.tolist())
        return 0.0

    with pytest.raises(OwnError) as caught:
        evidence.run(fails, ndtri, names=["a", "b"], pool=pool)
    assert caught.traceback[-1].name == "fails"
    assert "The point was a = {}, b = {}.".format(*caught.value.point) in caught.value.__notes__[0]


def test_an_exception_where_there_is_no_mass_is_excused():
    result = evidence.run(lambda x: log_likelihood(x) if x[0] > -3.5 else 1 / 0, ndtri, 2)
    assert_is(result, 2 * EACH)
    assert [finding.code for finding in result.findings] == ["rare-failure"]


@pytest.mark.parametrize(
    ("change", "kind", "cause"),
    [
        ({"log_likelihood": lambda x: x}, evidence.EvidenceError, r"one real number, but is an array of shape \(2,\)"),
        ({"log_likelihood": lambda x: None}, evidence.EvidenceError, "one real number, but is None"),
        ({"log_likelihood": lambda x: math.nan if x[0] < 0 else 0}, evidence.EvidenceError, r"NaN at x\[0\] = -"),
        ({"log_likelihood": lambda x: np.ma.log(x[0])}, evidence.EvidenceError, r"NaN at x\[0\] = -"),
        ({"prior_transform": lambda u: None}, evidence.EvidenceError, "must return the values"),
        ({"names": ["a", "a"]}, evidence.EvidenceError, "2 different names"),
        ({"periodic": ["c"]}, evidence.EvidenceError, "periodic has 'c'"),
        ({"ndim": 24, "gradient": lambda x: x.misspelt}, AttributeError, "misspelt"),
        ({"max_time": "soon"}, evidence.EvidenceError, "max_time needs a positive time"),
        ({"vectorised": True}, TypeError, "Did you mean 'vectorized'"),
        ({"ndim": None}, TypeError, "Give either"),
    ],
)
def test_a_slip_is_named(change, kind, cause):
    with pytest.raises(kind, match=cause):
        evidence.run(**{"log_likelihood": log_likelihood, "prior_transform": ndtri, "ndim": 2, **change})


def test_a_posterior_beyond_the_cubes_digits_is_suspect_but_right_by_name():
    def far(value):
        return -50 * (value + 12) ** 2 - math.log(0.1 * math.sqrt(2 * math.pi))

    with pytest.warns(evidence.VerdictWarning, match="run out of digits"):
        evidence.run(lambda x: far(x[0]), lambda u: math.sqrt(2) * special.erfinv(2 * u - 1), 1)
    result = evidence.run(lambda p: far(p["x"]), priors={"x": stats.norm()})
    assert_is(result, stats.norm.logpdf(12, 0, math.sqrt(1.01)))


def test_ctrl_c_keeps_a_checkpoint_that_only_the_same_model_resumes(plain, tmp_path, capsys):
    calls = []

    def interrupted(x):
        calls.append(x)
        if len(calls) == plain.evaluations * 3 // 4:
            signal.raise_signal(signal.SIGINT)
        return log_likelihood(x)

    path = tmp_path / "checkpoint"
    with pytest.raises(KeyboardInterrupt):
        evidence.run(interrupted, ndtri, 2, checkpoint=path)
    assert evidence.run(interrupted, ndtri, 2, checkpoint=path, progress=True).log_evidence == plain.log_evidence
    assert len(calls) < plain.evaluations * 3 // 2
    assert " calls, " in capsys.readouterr().err
    with pytest.raises(evidence.EvidenceError, match="belongs to another run"):
        evidence.run(log_likelihood, lambda u: 2 * ndtri(u), 2, checkpoint=path)


def test_a_failed_run_has_no_number():
    with pytest.warns(evidence.VerdictWarning, match="failed"):
        result = evidence.run(lambda x: -math.inf, ndtri, 2, max_evaluations=2000)
    assert math.isnan(result.log_evidence)
    assert result.samples.shape == (0, 2)


def test_compare_ranks_results_and_saved_ones(plain, tmp_path):
    fixed = evidence.run(lambda p: log_likelihood(np.full(2, p["x"])), priors={"x": 1.0})
    plain.save(tmp_path / "plain.json")
    comparison = evidence.compare(tmp_path / "plain.json", {"<fixed>": fixed})
    assert [model.name for model in comparison.models] == ["<fixed>", "plain"]
    assert comparison["plain"].log_bayes_factor == pytest.approx(plain.log_evidence + math.log(2 * math.pi))
    assert "&lt;fixed&gt;" in comparison._repr_html_()


def test_arviz_gets_equal_weights(plain):
    pytest.importorskip("arviz")
    posterior = plain.to_arviz().posterior
    assert abs(float(posterior["a"].mean()) - 0.5) < 4 * math.sqrt(0.5 / posterior.sizes["draw"])
    assert posterior.attrs["log_evidence"] == plain.log_evidence


def test_a_notebook_shows_progress_and_the_report():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    cell = nbformat.v4.new_code_cell("import evidence\nevidence.run(lambda x: -x[0], lambda u: u, 1)")
    nbclient.NotebookClient(nbformat.v4.new_notebook(cells=[cell])).execute()
    assert " calls, " in cell.outputs[0].text
    assert "<svg" in cell.outputs[-1].data["text/html"]
