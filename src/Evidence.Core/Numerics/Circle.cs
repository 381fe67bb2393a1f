namespace Evidence.Numerics;

/// <summary>A range whose two ends are the same point.</summary>
internal readonly record struct Circle(double Low, double High)
{
    private double Length => High - Low;

    /// <summary>The direction of the weighted mean of the values as unit vectors (Mardia and Jupp, 2000).</summary>
    public double Mean(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double x = 0;
        double y = 0;
        for (int i = 0; i < values.Length; i++)
        {
            (double sine, double cosine) = double.SinCosPi(2 * (values[i] - Low) / Length);
            x += weights[i] * cosine;
            y += weights[i] * sine;
        }
        double turns = Math.Atan2(y, x) / Math.Tau;
        return Low + Length * (turns - Math.Floor(turns));
    }

    /// <summary>Each value moved by whole turns to within half a turn of a centre.</summary>
    public double[] About(double centre, double[] values)
    {
        double length = Length;
        return Array.ConvertAll(values, value => value - length * Math.Round((value - centre) / length));
    }

    /// <summary>This circle under the map from some values to others; null unless that is linear.</summary>
    public Circle? Image(double[] values, double[] images)
    {
        const double Rounding = 1e-9;
        int first = Array.IndexOf(values, values.Min()),
            last = Array.IndexOf(values, values.Max());
        double slope = (images[last] - images[first]) / (values[last] - values[first]),
            slack = Rounding * Math.Abs(slope * Length);
        return values.Zip(images).All(pair => Math.Abs(Line(pair.First) - pair.Second) < slack)
            ? new(Math.Min(Line(Low), Line(High)), Math.Max(Line(Low), Line(High)))
            : null;

        double Line(double value) => images[first] + slope * (value - values[first]);
    }

    /// <summary>The same point, moved by whole turns to between the two ends.</summary>
    public double Wrapped(double value) => value - Length * Math.Floor((value - Low) / Length);

    /// <summary>The values about their mean, so that those beside the seam lie together.</summary>
    public double[] Unwrapped(double[] values, ReadOnlySpan<double> weights) => About(Mean(values, weights), values);
}
