using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>The methods that can use another tool's output.</summary>
internal static class DrawsMethods
{
    public const string Bridge = "bridge",
        Reverse = "reverse-importance",
        Nested = "nested",
        SteppingStones = "stepping-stone",
        PowerPosterior = "power-posterior";

    private static readonly string[] All = [Bridge, Reverse, Nested, SteppingStones, PowerPosterior];

    /// <summary>The name as it is spelt here; null for none, or for "auto".</summary>
    public static string? Named(string? name) =>
        name?.ToLowerInvariant() switch
        {
            null or "auto" => null,
            // RevBayes calls the trapezoid rule over powers "path sampling".
            "path" => PowerPosterior,
            string lower when All.Contains(lower) => lower,
            _ => throw new EvidenceException(
                $"There is no method \"{name}\" for existing draws.{Spelling.Suggestion(name, All)} "
                    + $"The methods are: {Format.Names(All)}."
            ),
        };

    /// <summary>The method asked for, if it suits the run, or else the best that does.</summary>
    public static string For(SuppliedRun run, bool hasModel, string? asked)
    {
        string[] suited = run switch
        {
            PowerRun => [SteppingStones, PowerPosterior],
            StoneRatios => [SteppingStones],
            NestedRun => [Nested],
            _ => hasModel ? [Bridge, Reverse] : [Reverse],
        };
        if (asked is null || suited.Contains(asked))
            return asked ?? suited[0];
        string unless =
            asked == Bridge && run is PosteriorRun or NestedRun ? $" unless you give {OptionName.Model}" : "";
        throw new EvidenceException(
            $"The method \"{asked}\" cannot use these files{unless}. Use {string.Join(" or ", suited)}."
        );
    }
}
