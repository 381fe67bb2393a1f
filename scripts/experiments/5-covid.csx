// The review's fifth experiment: naive Monte Carlo with 10,000 calls against multiple-try sampling with 50,000, on the
// models of covid.csx. It prints both estimates of each ln Z, and the probability that each method gives each shape of basis.
//   evidence run scripts/experiments/5-covid.csx -- /path/to/deaths.csv [SHAPE [M ...]]
#load "common.csx"
#load "../covid-models.csx"
using Evidence.Estimators;

EstimateOptions[] methods = [new() { Method = new Naive(), MaxEvaluations = 10_000 }, new() { Method = new MultipleTry(), MaxEvaluations = 50_000 }];

Heading("ln Z", "model", "naive", "", "multiple-try", "");
List<EvidenceResult[]> results = [];
foreach (var model in models)
{
    results.Add([.. methods.Select(options => model.Estimate(options))]);
    Row([model.Name, .. results[^1].SelectMany(
        result => new object[] { FormattableString.Invariant($"{result.LogEvidence:F2}"), $"{result.Verdict}".ToLowerInvariant() })]);
}

double Share(IEnumerable<EvidenceResult[]> some, int method)
{
    double Mass(IEnumerable<EvidenceResult[]> rows) =>
        rows.Sum(row => Exp(row[method].LogEvidence - results.Max(any => any[method].LogEvidence) ?? double.NegativeInfinity));
    return Mass(some) / Mass(results);
}

Heading("Posterior probability, with all models equally likely beforehand", "shape", "naive", "multiple-try");
foreach (var shape in results.GroupBy(row => row[0].Model.Split(' ')[0])) Row(shape.Key, Share(shape, 0), Share(shape, 1));
return 0;
