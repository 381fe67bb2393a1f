using OxyPlot.Axes;

namespace Evidence.Reports;

/// <summary>Equal bins over the range in which one value's posterior is worth looking at.</summary>
/// <param name="Low">The left edge; its common logarithm on a log scale.</param>
/// <param name="High">The right edge, likewise.</param>
/// <param name="Count">The number of bins.</param>
/// <param name="IsLog">Whether the bins are equal in the logarithm.</param>
/// <param name="IsWhole">Whether each bin holds one whole number.</param>
internal sealed record Bins(double Low, double High, int Count, bool IsLog, bool IsWhole)
{
    private const int Fewest = 32,
        Most = 96;

    /// <summary>A positive value gets a log scale if its median is below this fraction of its upper end.</summary>
    private const double SkewForLogScale = 0.02;

    /// <summary>The best number of bins is about this times the cube root of the effective number of draws.</summary>
    private const double BinsPerCubeRoot = 3.6;

    // Beyond this, widths overflow.
    private const double Largest = 1e300;

    public double Width => (High - Low) / Count;

    /// <summary>
    /// The posterior's central 99 %, widened on each side as far as there are draws of it or of the prior.
    /// </summary>
    public static Bins For(double[] values, ReadOnlySpan<double> shares, double[]? priorDraws)
    {
        double[] central = Array.ConvertAll(Statistics.Quantiles(values, shares, 0.005, 0.5, 0.995), value =>
            double.IsNaN(value) ? 0 : Math.Clamp(value, -Largest, Largest)
        );
        bool isLog = central[0] > 0 && central[1] < SkewForLogScale * central[2] && values.Min() > 0;
        double Place(double value) => isLog ? Math.Log10(value) : value;
        double low = Place(central[0]),
            high = Place(central[2]),
            margin = (isLog ? 0.1 : 0.25) * (high - low);
        double least = Place(Math.Min(values.Min(), priorDraws?.Min() ?? Largest)),
            most = Place(Math.Max(values.Max(), priorDraws?.Max() ?? -Largest));
        if (!isLog && high - low <= Fewest && Math.Abs(high) < 1e9 && Array.TrueForAll(values, double.IsInteger))
        {
            (low, high) = (
                Math.Max(least, Math.Floor(low - margin) - 1),
                Math.Min(most, Math.Ceiling(high + margin) + 1)
            );
            return new(low - 0.5, high + 0.5, (int)(high - low) + 1, IsLog: false, IsWhole: true);
        }
        Axis range = Axes.Linear(
            null,
            least > low - margin ? least : low - margin,
            most < high + margin ? most : high + margin
        );

        return new(
            range.Minimum,
            range.Maximum,
            (int)Math.Clamp(BinsPerCubeRoot / Math.Cbrt(Simd.Dot(shares, shares)), Fewest, Most),
            isLog,
            IsWhole: false
        );
    }

    public Axis Axis(string? title)
    {
        Axis axis = IsLog ? Axes.Decades(title, Low, High) : Axes.Linear(title, Low, High);
        axis.MinimumMajorStep = IsWhole ? 1 : 0;
        return axis;
    }

    /// <summary>How many bins a value lies from the left edge.</summary>
    public double Position(double value) => ((IsLog ? Math.Log10(value) : value) - Low) / (High - Low) * Count;

    /// <summary>−1 outside the range.</summary>
    public int IndexOf(double value) =>
        Position(value) is >= 0 and double position && position <= Count ? Math.Min((int)position, Count - 1) : -1;

    public double Centre(int index) => Low + (index + 0.5) * Width;

    /// <summary>The share of the draws in each bin. With no shares, the draws count equally.</summary>
    public double[] Masses(double[] values, ReadOnlySpan<double> shares = default)
    {
        double[] masses = new double[Count];
        for (int i = 0; i < values.Length; i++)
            if (IndexOf(values[i]) is >= 0 and int bin)
                masses[bin] += shares.IsEmpty ? 1.0 / values.Length : shares[i];
        return Smooth(masses, passes: 2);
    }

    /// <summary>
    /// A binomial kernel of variance ½ bin² a pass, reflected at the ends so that a density does not sag at a bound.
    /// </summary>
    public double[] Smooth(double[] masses, int passes)
    {
        for (int pass = 0; pass < passes && !IsWhole; pass++)
        {
            double[] before = masses;
            masses =
            [
                .. before.Select(
                    (mass, i) => 0.5 * mass + 0.25 * (before[Math.Max(i - 1, 0)] + before[Math.Min(i + 1, Count - 1)])
                ),
            ];
        }
        return masses;
    }
}
