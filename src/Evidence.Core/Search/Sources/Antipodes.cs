namespace Evidence.Search;

/// <summary>
/// Points across the prior's centre from the known modes. In many dimensions a draw of the prior is far from every
/// mode, so nearly all climbs lead to the widest. These points are as far from the known modes, and no farther from the
/// rest than they need be, so a narrower mode's basin reaches them.
/// </summary>
internal static class Antipodes
{
    /// <summary>In fewer dimensions, draws of the prior come upon such points by chance.</summary>
    public const int LeastDimension = 8;

    /// <summary>Much farther out than a mode itself, the widest mode's tail prevails again.</summary>
    private const double Farthest = 1.5;

    /// <summary>
    /// Each is −a x − b y, for posterior draws x and y, which may be of two modes, and uniform a and b.
    /// </summary>
    public static Points Of(RandomKey key, Population posterior, int count)
    {
        double[] ranks = key.Split(0).Uniforms(2 * count);
        double[] distances = key.Split(1).Uniforms(2 * count);
        Points points = new(count, posterior.Points.Dimension);
        for (int i = 0; i < ranks.Length; i++)
            Simd.AddScaled(
                points.Row(i / 2),
                -Farthest * distances[i],
                posterior.Points[(int)(ranks[i] * posterior.Count)]
            );
        return points;
    }
}
