namespace Evidence.Comparison;

/// <summary>A parameter's prior in words, which is all that a saved result keeps of it.</summary>
internal static class PriorWords
{
    /// <summary>
    /// The prior of a parameter that is a function of others, which words cannot tell from another such.
    /// </summary>
    public const string Dependent = "depends on other parameters";

    public static string Of(Parameter parameter) =>
        parameter is { Dependent: not null, Copies: > 0 }
            ? Dependent
            : Format.Abbreviated(
                parameter.Copies == 1 ? parameter.Prior.ToString() : $"{parameter.Copies} × {parameter.Prior}"
            );

    /// <summary>Whether it is neither fixed nor of a vector of no values.</summary>
    public static bool IsFree(string prior) =>
        prior.Split(" × ", 2) is not ["0", _] and [.., string each]
        && !each.StartsWith("Fixed(", StringComparison.Ordinal);
}
