"""Ranks results, through `evidence compare`."""

import html
import json
import math
import os
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from ._result import Finding, Result, Verdict, findings_of, number
from ._tool import failure, find_tool, flags, with_keywords

# The tool's exit status is at most this when it has printed a result.
FAILED_VERDICT = 1


class RankedModel(NamedTuple):
    """One model of a comparison. Its Bayes factor is against the best, or the baseline."""

    name: str
    log_evidence: float
    standard_error: float
    log_bayes_factor: float
    log_bayes_factor_error: float
    probability: float
    probability_error: float
    verdict: Verdict


@dataclass(frozen=True, repr=False)
class Comparison:
    """Models, most probable first. The verdict is the worst of theirs."""

    models: list[RankedModel]
    conclusion: str
    verdict: Verdict
    findings: list[Finding]
    json: dict[str, Any]
    text: str

    def __getitem__(self, name: str) -> RankedModel:
        return {model.name: model for model in self.models}[name]

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


def compare(
    *results: Result | str | os.PathLike[str] | Iterable[Result] | Mapping[str, Result],
    baseline: str | None = None,
    prior_probabilities: Sequence[float] | None = None,
    shared: Sequence[str] | None = None,
) -> Comparison:
    """Bayes factors and probabilities of models of the same data.

    Takes results, the paths of saved ones, a list of results, or a dict that gives them new names.
    `shared` names the parameters whose improper prior, and meaning, are the same in every model.
    """
    shares = None if prior_probabilities is None else ",".join(map(str, prior_probabilities))
    names = shared if shared is None or isinstance(shared, str) else ",".join(shared) or None
    command = [find_tool(), "compare", *flags({"baseline": baseline, "prior_probabilities": shares, "shared": names})]
    with tempfile.TemporaryDirectory() as folder:
        for item in results:
            if isinstance(item, str | os.PathLike):
                command.append(os.path.abspath(item))
                continue
            for result in listed(item):
                command.append(str(Path(folder, f"{len(command)}.json")))
                result.save(command[-1])
        return comparison_of(json.loads(output_of([*command, "--json"])), output_of(command))


def comparison_of(fields: dict[str, Any], text: str) -> Comparison:
    keys = ("logEvidence", "standardError", "logBayesFactor", "logBayesFactorError", "probability", "probabilityError")
    ranked = sorted(fields["models"], key=rank)
    models = [
        RankedModel._make([each["model"], *(number(each[key]) for key in keys), each["verdict"]]) for each in ranked
    ]
    return Comparison(models, fields["conclusion"], fields["verdict"], findings_of(fields), fields, text.rstrip())


def rank(model: dict[str, Any]) -> float:
    """Probabilities round to 0, and so cannot order the models. One that failed comes last."""
    factor, prior = model["logBayesFactor"], model["priorProbability"]
    return math.inf if factor is None or not prior else -float(factor) - math.log(prior)


def listed(item: Result | Iterable[Result] | Mapping[str, Result]) -> Iterable[Result]:
    if isinstance(item, Mapping):
        return [replace(result, json={**result.json, "model": name}) for name, result in item.items()]
    return [item] if isinstance(item, Result) else item


def output_of(command: list[str]) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL)
    if not done.stdout or not 0 <= done.returncode <= FAILED_VERDICT:
        raise failure(done.returncode, done.stderr)
    return with_keywords(done.stdout)
