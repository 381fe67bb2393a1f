using Evidence.Formats;

namespace Evidence;

/// <summary>Comparisons and predictive results as the JSON that the commands print.</summary>
public static class ComparisonFile
{
    /// <summary>What <c>evidence compare --json</c> prints.</summary>
    public static string ToJson(this ModelComparison comparison) => JsonText.Document(json => json.WriteComparison(comparison));

    /// <summary>What <c>evidence predictive --json</c> prints for one model.</summary>
    public static string ToJson(this PredictiveResult result) => JsonText.Document(json => json.WritePredictive(result));

    /// <summary>What <c>evidence predictive --json</c> prints for several.</summary>
    public static string ToJson(this PredictiveComparison comparison) => JsonText.Document(json => json.WritePredictive(comparison));
}
