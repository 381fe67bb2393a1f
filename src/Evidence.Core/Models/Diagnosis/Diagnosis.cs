namespace Evidence.Models;

/// <summary>Why a likelihood was zero.</summary>
/// <param name="Sentence">What was seen.</param>
/// <param name="IsCertain">Whether a datum is impossible at every point, so that searching on is of no use.</param>
internal sealed record ZeroCause(string Sentence, bool IsCertain);

/// <summary>
/// Finds out, after the event, why a likelihood gave no usable number: which observation, which function and which
/// argument. Its advice never changes Z without saying so.
/// </summary>
internal static class Diagnosis
{
    /// <summary>The error for a log-likelihood that was NaN or +∞ at these values.</summary>
    public static EvidenceException Refusal(Model model, double[] values, double result) =>
        new(() =>
            $"The log-likelihood is {Word(result)} at {PointText.Of(model.Prior.Layout, values)}.\n"
            + WhyNotANumber(model, values, result)
            + (PriorPlace.Of(model.Prior, values) is { } place ? $"\n{place}" : "")
        )
        {
            At = new Point(model.Prior.Layout, values, 0).Kept(),
        };

    /// <summary>
    /// From some points at which it was zero; null if nothing is common to them. It makes a call at each.
    /// </summary>
    public static ZeroCause? WhyZero(Likelihood likelihood, double[][] points)
    {
        if (points.Length == 0)
            return null;
        int? observation = null;
        if (likelihood.Term is not null)
        {
            int[] common = points
                .Select(point => Observations(likelihood, point, term => term <= Likelihood.StandIn))
                .Aggregate((some, others) => some.Intersect(others))
                .ToArray();
            if (common.Length == 0)
                return null;
            observation = common[0];
        }

        Replay first = Replay.Of(likelihood, points[0], observation);
        if (Impossible(first) is string datum)
        {
            bool isCertain = points
                .Skip(1)
                .All(point => Impossible(Replay.Of(likelihood, point, observation)) == datum);
            return new(Placed(observation, datum), isCertain);
        }
        return first.FirstInfinite is { } call ? new(Placed(observation, $"{call} is {Word(call.Result)}"), false)
            : observation is null ? null
            : new(Placed(observation, "the term is −∞ at every point looked at"), false);

        static string? Impossible(Replay replay) =>
            replay.AreDataImpossible ? ArgumentRules.ImpossibleDatum(replay.FirstImpossible!)!.Sentence : null;
    }

    /// <summary>
    /// Whether a zero here is the doing of the data or of rounding, and so no constraint: as with more successes than
    /// trials, or a probability that rounds to 1. It makes no call.
    /// </summary>
    public static bool IsZeroByData(Likelihood likelihood, double[] values)
    {
        Replay replay = Replay.Of(likelihood, values, null);
        if (replay is not { FirstNaN: null, FirstImpossible: null })
            return false;

        // The tracer rounds differently, so it may find no zero. A density of a parameter is meant as a prior.
        return replay.FirstInfinite is not { } call
            ? replay.IsPositive
            : !call.IsDensity || !call.Arguments[0].Values.Any(values.Contains);
    }

    private static string WhyNotANumber(Model model, double[] values, double result)
    {
        Likelihood likelihood = model.Likelihood;
        int? observation = FirstOf(term => term.Equals(result)) ?? FirstOf(double.IsPositiveInfinity);
        Replay replay = Replay.Of(likelihood, values, observation);
        TracedCall? call = (double.IsNaN(result) ? replay.FirstNaN : null) ?? replay.FirstInfinite;
        if (call is null)
            return (observation is null ? "" : Placed(observation, "the term is not a finite number") + "\n")
                + General(result);
        if (ArgumentRules.Broken(call) is { } bad)
            return $"{Placed(observation, bad.Sentence)}\n{Advice(model, values, bad.Value, bad.Need)}";

        double input = call.Arguments[0].Values[0];
        bool isOfNegative =
            !call.IsDensity && call.Name is not ("Asin" or "Acos") && double.IsNaN(call.Result) && input < 0;
        string advice =
            isOfNegative ? Advice(model, values, input, ArgumentNeed.Positive)
            : call.HasNaN ? Advice(model, values, double.NaN, ArgumentNeed.Present)
            : double.IsInfinity(call.Result) && !call.IsDensity ? Advice(model, values, input, ArgumentNeed.Finite)
            : General(result);
        return $"{Placed(observation, $"{call} is {Word(call.Result)}")}\n{advice}";

        int? FirstOf(Func<double, bool> isBad) =>
            Observations(likelihood, values, isBad).Select(i => (int?)i).FirstOrDefault();
    }

    /// <summary>The observations whose terms are at fault. A term that now throws is passed over.</summary>
    private static IEnumerable<int> Observations(Likelihood likelihood, double[] values, Func<double, bool> isBad)
    {
        return likelihood.Term is null
            ? []
            : (likelihood.Selection ?? Enumerable.Range(0, likelihood.Count)).Where(IsBad);

        bool IsBad(int observation)
        {
            try
            {
                return isBad(likelihood.Term(new(likelihood.Layout, values, 0), observation));
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                return false;
            }
        }
    }

    private static string Advice(Model model, double[] values, double culprit, ArgumentNeed need)
    {
        Parameter? source = model.Prior.Parameters.FirstOrDefault(parameter =>
            values.AsSpan(parameter.Slot.Offset, parameter.Slot.Length).Contains(culprit)
        );
        string itsPrior = source is null
            ? ""
            : $"That is a value of \"{source.Name}\", so its prior allows what cannot be. ";
        return (need, source) switch
        {
            (ArgumentNeed.Present, _) =>
                "Look for a missing value in the data, or for 0/0 or ∞ − ∞ in what was passed. An observation that "
                    + "is left out must be left out of every model that is compared.",
            (ArgumentNeed.Finite, _) =>
                "Something has overflowed, or reached zero. Work with logarithms, as LogDensity.LogSumExp does.",
            (ArgumentNeed.Positive, not null) =>
                $"{itsPrior}Give it one on positive values, such as Prior.HalfNormal, or add .Truncated(low: 0).",
            (ArgumentNeed.Positive, null) =>
                "Write it so that it stays positive, as Exp does, or give its parameters priors that keep it so, "
                    + "such as Prior.HalfNormal or one with .Truncated(low: 0).",
            (ArgumentNeed.Probability, not null) =>
                $"{itsPrior}Give it one from 0 to 1, such as Prior.Beta, or add .Truncated(0, 1).",
            (ArgumentNeed.Probability, null) =>
                "Write it so that it stays from 0 to 1, as 1 / (1 + Exp(-x)) does for log odds x.",
            _ => $"{itsPrior}Check the data, and the order of the arguments.",
        };
    }

    private static string General(double result) =>
        double.IsNaN(result)
            ? "Look for a missing value in the data, the logarithm or root of a negative number, 0/0 or ∞ − ∞. If the "
                + "parameters cannot take such values, leave them out of the prior with .Truncated or .Constraint. "
                + $"Returning −∞ there, or using {OptionName.NaNAsZero}, is not the same: it lowers Z by "
                + "the share of the prior that is lost."
            : "Look for a scale that reaches zero, an overflow, or a wrong sign.";

    private static string Placed(int? observation, string clause) =>
        observation is int i ? $"In observation i = {i} (counted from 0), {clause}."
        : clause.StartsWith("the ", StringComparison.Ordinal) ? $"The {clause[4..]}."
        : $"Within it, {clause}.";

    private static string Word(double value) =>
        double.IsNaN(value) ? "NaN"
        : value > 0 ? "+∞"
        : "−∞";
}
