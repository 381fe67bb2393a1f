namespace Evidence.Models;

/// <summary>An argument that a function cannot take.</summary>
/// <param name="Sentence">What is wrong with it, with no capital and no full stop.</param>
/// <param name="Value">The number at fault.</param>
/// <param name="Need">What it must be.</param>
internal sealed record BadArgument(string Sentence, double Value, ArgumentNeed Need);

internal enum ArgumentNeed
{
    Present,
    Finite,
    Positive,
    Probability,
    Other,
}

/// <summary>
/// What the arguments of <see cref="LogDensity"/>'s functions must be. They are known by their names, so a new function
/// that uses the usual ones needs no entry. The first argument is the datum.
/// </summary>
internal static class ArgumentRules
{
    /// <summary>The argument that made a call give NaN or +∞, if a rule tells.</summary>
    public static BadArgument? Broken(TracedCall call)
    {
        return !call.IsDensity
            ? null
            : First(call.Arguments, argument => Test(call, argument, double.IsNaN, "", ArgumentNeed.Present))
                ?? First(call.Arguments[1..], argument => OutOfRange(call, argument))
                ?? First(call.Arguments, argument => Test(call, argument, double.IsInfinity, "", ArgumentNeed.Finite));

        static BadArgument? First(CallArgument[] arguments, Func<CallArgument, BadArgument?> rule) =>
            arguments.Select(rule).FirstOrDefault(bad => bad is not null);
    }

    /// <summary>A datum that no values of the other parameters of its distribution would allow.</summary>
    public static BadArgument? ImpossibleDatum(TracedCall call)
    {
        if (!call.IsDensity || call.Arguments is not [CallArgument datum, ..])
            return null;
        return (datum.Name, call.Method.Name) switch
        {
            ("outcome" or "outcomes", _) when IsBinary(call) => Refuse(value => value is not (0 or 1), "0 or 1"),
            ("count" or "counts" or "successes", _) => Refuse(
                value => !LogDensity.IsCount(value),
                "a whole number from 0 up"
            ),
            ("category", _) when Categories(call) is int count => Refuse(
                value => !LogDensity.IsCount(value) || value >= count,
                $"a whole number from 0 to {count - 1}"
            ),
            ("value" or "values", "HalfNormal" or "Exponential") => Refuse(value => value < 0, "0 or more"),
            ("value" or "values", "Gamma" or "Weibull") => Refuse(value => value < 0, "positive"),
            ("value" or "values", "LogNormal" or "InverseGamma") => Refuse(value => value <= 0, "positive"),
            ("value" or "values", "Beta") => Refuse(value => value is < 0 or > 1, "between 0 and 1"),
            ("value" or "values", _) => Refuse(double.IsInfinity, "finite"),
            _ => null,
        };

        BadArgument? Refuse(Predicate<double> isBad, string need) => Test(call, datum, isBad, need, ArgumentNeed.Other);
    }

    private static bool IsBinary(TracedCall call) => call.Method.Name.StartsWith("Bernoulli", StringComparison.Ordinal);

    /// <summary>The last argument has a value for each category, or a cutpoint between each two.</summary>
    private static int Categories(TracedCall call) =>
        call.Arguments[^1].Values.Length + (call.Arguments[^1].Name == "cutpoints" ? 1 : 0);

    private static BadArgument? OutOfRange(TracedCall call, CallArgument argument)
    {
        return argument.Name switch
        {
            "sd" or "sds" or "sigma" or "scale" or "rate" or "shape" or "freedom" or "a" or "b" => Positive(),
            "dispersion" or "concentrations" => Positive(),
            "mean" or "means" when call.Method.Name is "Poisson" or "NegativeBinomial" => Positive(),
            "probability" or "probabilities" => Test(
                call,
                argument,
                value => value is < 0 or > 1,
                "from 0 to 1",
                ArgumentNeed.Probability
            ) ?? NotSummingToOne(call, argument),
            "cutpoints" when !argument.Values.SequenceEqual(argument.Values.Order()) => new(
                $"the cutpoints given to {call.Name} do not rise, as they would with prior.Ordered()",
                argument.Values[0],
                ArgumentNeed.Other
            ),
            "trials" => Test(
                call,
                argument,
                value => !LogDensity.IsCount(value),
                "a whole number from 0 up",
                ArgumentNeed.Other
            ),
            _ => null,
        };

        BadArgument? Positive() => Test(call, argument, value => value <= 0, "positive", ArgumentNeed.Positive);
    }

    private static BadArgument? NotSummingToOne(TracedCall call, CallArgument argument) =>
        argument.IsVector
        && !IsBinary(call)
        && Simd.Sum(argument.Values) is var sum
        && !LogDensity.SumsToOne(argument.Values)
            ? new(
                $"the {argument.Name} given to {call.Name} sum to {Format.Number(sum)}, not 1",
                sum,
                ArgumentNeed.Other
            )
            : null;

    private static BadArgument? Test(
        TracedCall call,
        CallArgument argument,
        Predicate<double> isBad,
        string need,
        ArgumentNeed kind
    )
    {
        int place = Array.FindIndex(argument.Values, isBad);
        if (place < 0)
            return null;
        double value = argument.Values[place];
        string name = argument.IsVector ? $"element {argument.Name}[{place}]" : argument.Name;
        string size = kind == ArgumentNeed.Positive && value < 0 ? "negative, " : "";
        string rule = need.Length == 0 ? "" : $", but must be {need}";
        return new($"the {name} given to {call.Name} is {size}{Format.Number(value)}{rule}", value, kind);
    }
}
