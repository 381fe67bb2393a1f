namespace Evidence.Stages;

/// <summary>The natural logarithm of an evidence or of a ratio of two constants.</summary>
/// <param name="LogValue">The estimate; −∞ when nothing of positive weight was seen.</param>
/// <param name="StandardError">Its standard error, on the same log scale; null where the method has none.</param>
public readonly record struct Estimate(double LogValue, double? StandardError)
{
    /// <summary>The value to the second digit of its error, such as "-16.208 ± 0.012".</summary>
    public override string ToString() => Format.WithError(LogValue, StandardError);

    /// <summary>With the same digits whatever the error, for estimates that are set side by side.</summary>
    internal string ToThreeDecimals() =>
        Format.Number(LogValue, "F3") + (StandardError is double error ? $" ± {Format.Number(error, "F3")}" : "");
}
