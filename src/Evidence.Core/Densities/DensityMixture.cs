namespace Evidence.Densities;

/// <summary>A mixture of any densities.</summary>
internal sealed class DensityMixture : Density
{
    private readonly Density[] parts;
    private readonly double[] weights;

    public DensityMixture(params ReadOnlySpan<(double Weight, Density Density)> weighted)
        : base(weighted[0].Density.Dimension)
    {
        parts = new Density[weighted.Length];
        weights = new double[weighted.Length];
        for (int i = 0; i < parts.Length; i++)
            (weights[i], parts[i]) = weighted[i];
        double total = Simd.Sum(weights);
        for (int i = 0; i < weights.Length; i++)
            weights[i] /= total;
    }

    internal override TruncationBox? Box => parts.Select(part => part.Box).FirstOrDefault(box => box is not null);

    internal override double[] LogAtBlock(Points points) => Evaluate(points).LogDensities;

    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps)
    {
        int[] labels = new int[points.Count];
        Selection.PickRows(Evaluate(points).Responsibilities, points.Count, key.Uniforms(points.Count), labels);
        int[][] groups = Selection.Group(labels, parts.Length);
        Points results = new(points.Count, Dimension);
        for (int part = 0; part < parts.Length; part++)
        {
            int[] members = groups[part];
            if (members.Length > 0)
                results.Scatter(
                    members,
                    parts[part].ProposePcnBlock(key.Split(part), points.Pick(members), Arrays.Pick(steps, members))
                );
        }
        return results;
    }

    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals)
    {
        Selection selection = Selection.Of(selectors, weights);
        Points results = new(normals.Count, Dimension);
        for (int part = 0; part < parts.Length; part++)
        {
            int[] members = selection.Members[part];
            if (members.Length > 0)
                results.Scatter(
                    members,
                    parts[part].TransformBlock(Arrays.Pick(selection.Remainders, members), normals.Pick(members))
                );
        }
        return results;
    }

    /// <summary>The density at each point, and each part's responsibility for it, a row per part.</summary>
    private (double[] LogDensities, double[] Responsibilities) Evaluate(Points points)
    {
        double[] terms = new double[parts.Length * points.Count];
        double[] results = new double[points.Count];
        for (int part = 0; part < parts.Length; part++)
        {
            Span<double> row = terms.AsSpan(part * points.Count, points.Count);
            row.Fill(Math.Log(weights[part]));
            Simd.AddScaled(row, 1, parts[part].LogAtBlock(points));
        }
        LogSpace.SumRows(terms, results);
        return (results, terms);
    }
}
