namespace Evidence.Numerics;

/// <summary>Arithmetic on independent standard errors, of which any may be unknown.</summary>
internal static class Errors
{
    /// <summary>The error of a sum or difference.</summary>
    public static double? Combine(params ReadOnlySpan<double?> errors)
    {
        double? variance = 0;
        foreach (double? error in errors)
            variance += error * error;
        return Root(variance);
    }

    public static double? Root(double? variance) =>
        variance is double value && double.IsFinite(value) ? Math.Sqrt(Math.Max(value, 0)) : null;
}
