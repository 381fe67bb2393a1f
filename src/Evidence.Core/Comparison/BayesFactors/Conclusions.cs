namespace Evidence.Comparison;

/// <summary>A comparison in one sentence.</summary>
internal static class Conclusions
{
    public static string Of(ModelComparison comparison)
    {
        if ((comparison.Ranked[0], comparison.Rival) is not ({ Score: { } above } first, { Score: { } below } second))
            return "There is no conclusion, because fewer than two models have a number.";

        Estimate factor = above.Over(below);
        string kind =
            comparison.BayesFactor is BayesFactor.Plain
                ? "Bayes factor"
                : $"{comparison.BayesFactor.Name} Bayes factor";
        string leader = $"\"{first.Label}\"",
            rival = $"\"{second.Label}\"",
            next = second.Label == comparison.Baseline ? $"the baseline, {rival},"
            : comparison.Ranked.Count > 2 ? $"the next best, {rival},"
            : rival;
        string claim = Ranking.AreTooClose(first, second)
            ? factor.StandardError > 0
                ? $"The error is too large to rank {leader} against {rival} (ln {kind} {factor.ToThreeDecimals()})"
                : $"{leader} and {rival} are tied"
            : first.PriorProbability != second.PriorProbability
                ? "With the prior probabilities given, "
                    + $"{leader} is {Ratio(first.LogWeight - second.LogWeight)} times as probable as {next} "
                    + $"and its {kind} is {Ratio(factor.LogValue)}"
                : $"The data favour {leader} over {next} by {(kind[0] == 'i' ? "an" : "a")} {kind} of "
                    + $"{Ratio(factor.LogValue)}, which is {Strength(factor.LogValue)} evidence";
        return claim
            + comparison.Verdict switch
            {
                Verdict.Approximate => ", but the error is of unknown size.",
                Verdict.Suspect => ", but a check failed, so do not rely on this.",
                Verdict.Failed => ", but not every model has a number.",
                _ => ".",
            };
    }

    /// <summary>eˣ to three figures, however large x is.</summary>
    public static string Ratio(double logValue)
    {
        double digits = logValue / Math.Log(10),
            exponent = Math.Floor(digits),
            lead = Math.Round(Math.Pow(10, digits - exponent), 2);
        if (lead >= 10)
        {
            lead = 1;
            exponent++;
        }
        return exponent is >= -3 and < 6
            ? Format.Number(lead * Math.Pow(10, exponent), "#,0.#####")
            : $"{Format.Number(lead, "0.##")}e{Format.Number(exponent, "F0")}";
    }

    /// <summary>The bands of Kass and Raftery (1995): 2 ln BF of 2, 6 and 10.</summary>
    private static string Strength(double logFactor) =>
        logFactor switch
        {
            < 1 => "weak",
            < 3 => "positive",
            < 5 => "strong",
            _ => "very strong",
        };
}
