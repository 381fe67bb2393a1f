using Evidence.Estimators;

namespace Evidence.Reports;

/// <summary>A paragraph on how the numbers were made, with its references, for a paper's methods section.</summary>
internal sealed class MethodsHtml
{
    private readonly SortedSet<string> cited = new(StringComparer.Ordinal);

    private MethodsHtml() { }

    private static string Software => $"Evidence {Recipe.Version}";

    public static Markup Of(EvidenceResult result)
    {
        if (result.LogEvidence is null)
            return default;
        MethodsHtml text = new();
        string effort =
            result.Evaluations == 0
                ? ""
                : $", from {Format.Count(result.Evaluations)} likelihood evaluations"
                    + (result.Gradients > 0 ? $" and {Format.Count(result.Gradients)} gradients" : "");
        return text.Section(
            text.Assumptions([result]),
            $"The marginal likelihood Z was computed with {Software}.",
            text.Procedure(result),
            Constraint([result]),
            $"The result was ln Z = {ResultHtml.LogEvidence(result)}"
                + (result.StandardError > 0 ? " (one Monte Carlo standard error)" : "")
                + (result.ImproperParameters.Count > 0 ? ", up to the constant of an improper prior" : "")
                + $"{effort}.",
            Caveat(result.Verdict, result.Findings)
        );
    }

    public static Markup Of(ModelComparison comparison)
    {
        if ((comparison.Ranked[0].Score, comparison.Rival.Score) is not ({ } first, { } rival))
            return default;
        MethodsHtml text = new();
        EvidenceResult[] results = [.. comparison.Models.Select(model => model.Result)];
        KeyValuePair<string, int>[] ways =
        [
            .. results.Where(one => one.LogEvidence is not null).CountBy(text.Procedure),
        ];
        Estimate factor = first.Over(rival);
        string kind =
            comparison.BayesFactor is BayesFactor.Plain
                ? $"Bayes factor ({text.Cite(Reference.BayesFactors)})"
                : $"{comparison.BayesFactor.Name} Bayes factor ({text.Cite(Reference.Review)})";
        return text.Section(
            text.Assumptions(results),
            $"The marginal likelihoods Z of {Format.Count(results.Length)} models were computed with {Software}.",
            ways is [{ Key: string only }]
                ? only
                : string.Join(' ', ways.Select(way => $"For {Format.Count(way.Value)} of them: {way.Key}")),
            Constraint(results),
            comparison.Shared.Count > 0
                ? $"The priors of {Format.Names(comparison.Shared)} were common to all models."
                : "",
            $"The natural logarithm of the {kind} of \"{comparison.Ranked[0].Label}\" over "
                + $"\"{comparison.Rival.Label}\" was {Digits.WithError(factor.LogValue, factor.StandardError)}"
                + (factor.StandardError > 0 ? " (one Monte Carlo standard error)." : "."),
            Caveat(comparison.Verdict, [.. comparison.Findings, .. results.SelectMany(result => result.Findings)])
        );
    }

    public static Markup Of(IReadOnlyList<PredictiveResult> results)
    {
        if (results.All(result => result.ElpdLoo is null))
            return default;
        MethodsHtml text = new();
        int refits = results.Sum(result => result.Pointwise.Count(score => score.IsRefitted));
        return text.Section(
            $"Predictive accuracy was estimated with {Software}, as the expected log pointwise predictive "
                + $"density under leave-one-out cross-validation ({text.Cite(Reference.LeaveOneOut)}), "
                + $"by Pareto-smoothed importance sampling of posterior draws ({text.Cite(Reference.Pareto)}).",
            refits == 0
                ? ""
                : $"In {Format.Count(refits)} {(refits == 1 ? "case" : "cases")} where those weights were "
                    + "unsafe, the model was fitted again without the observation.",
            "Standard errors describe the variation between data sets"
                + (results.Count > 1 ? ", and those of differences are paired by observation." : "."),
            Caveat(results.Max(result => result.Verdict), results.SelectMany(result => result.Findings))
        );
    }

    private static string Constraint(IEnumerable<EvidenceResult> results) =>
        results.Any(result => result.IsConstrained)
            ? "A constrained prior was normalised by a Monte Carlo estimate of its mass, whose error is included."
            : "";

    /// <summary>A paragraph that is quoted must carry its verdict with it.</summary>
    private static string Caveat(Verdict verdict, IEnumerable<Finding> findings)
    {
        IEnumerable<string> failed = findings.Where(one => one.Verdict >= Verdict.Suspect).Select(one => one.Code);
        return verdict switch
        {
            Verdict.Reliable => "All of the software’s diagnostics passed.",
            Verdict.Approximate => "The result rests on an approximation or assumption, with an error of unknown size.",
            _ => $"This is not reliable, because diagnostics failed ({string.Join(", ", failed.Distinct())}).",
        };
    }

    private string Procedure(EvidenceResult result) =>
        result switch
        {
            { Posterior.Source.Model.Prior.Dimension: 0 } => "With no free parameters, Z is the likelihood itself.",
            { Request.Method: Auto, Search: not null } =>
                $"The posterior was explored by tempered sequential Monte Carlo ({Cite(Reference.Smc)}) and by local "
                    + "optimisation. Z was then estimated by importance sampling with fresh draws from a proposal "
                    + $"fitted to it, annealed where necessary ({Cite(Reference.Annealing)}), and checked by bridge "
                    + $"sampling ({Cite(Reference.Bridge)}) and by the Pareto shape of the weights "
                    + $"({Cite(Reference.Pareto)}).",
            { Request.Method: Auto, Gradients: > 0 } =>
                "The posterior was sampled by Hamiltonian Monte Carlo. Z was then estimated by annealed importance "
                    + $"sampling ({Cite(Reference.Annealing)}) in both directions between the posterior and a fitted "
                    + "reference density, with the two sets of weights combined by bridge sampling "
                    + $"({Cite(Reference.Bridge)}).",
            { Method: "auto" } => "Z was estimated by its default method, which is adaptive importance sampling.",
            { Method: "bridge" } => $"Z was estimated by bridge sampling ({Cite(Reference.Bridge)}).",
            { Method: "nested" } => $"Z was estimated by nested sampling ({Cite(Reference.Nested)}).",
            { Method: "annealed" } => $"Z was estimated by annealed importance sampling ({Cite(Reference.Annealing)}).",
            { Method: "smc" } => $"Z was estimated by sequential Monte Carlo ({Cite(Reference.Smc)}).",
            _ => $"Z was estimated by the “{result.Method}” method (for a review, see {Cite(Reference.Review)}).",
        };

    /// <summary>The models' own words on their priors, whose citations join the list.</summary>
    private string Assumptions(IEnumerable<EvidenceResult> results)
    {
        string words = ModelDescription.AssumptionsOf(results);
        cited.UnionWith(
            from reference in Reference.OfPriors
            where words.Contains(reference.Citation, StringComparison.Ordinal)
            select reference.Entry
        );
        return words;
    }

    private string Cite(Reference reference)
    {
        cited.Add(reference.Entry);
        return reference.Citation;
    }

    private Markup Section(params string[] sentences) =>
        Page.Section(
            "Methods, to quote",
            Markup.Of(
                $"""
                <p class="methods">{string.Join(' ', sentences.Where(sentence => sentence.Length > 0))}</p>
                {cited.Select(entry => Markup.Of($"<p class=\"reference\">{entry}</p>\n"))}
                """
            )
        );
}
