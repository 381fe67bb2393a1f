namespace Evidence.Stages;

/// <summary>
/// ln |det Hessian| at several points, by stochastic Lanczos quadrature (Ubaru, Chen and Saad, 2017). It takes a few
/// hundred gradients for each, in any dimension, so a Hessian with no more columns than that is taken whole.
/// </summary>
internal static class LogDeterminants
{
    /// <summary>The random sign vectors whose quadratic forms are averaged, and the Lanczos steps for each.</summary>
    private const int Probes = 4,
        Steps = 30;

    /// <summary>
    /// The step of the differences that give Hessian–vector products, for coordinates of about unit scale.
    /// </summary>
    private const double Difference = 1e-5;

    /// <summary>
    /// Along a flat ridge the curvature says nothing of the width, which is taken as at most ten units.
    /// </summary>
    private const double LeastCurvature = 0.01;

    /// <summary>Each estimate and its standard error. Either is NaN where the gradients are not finite.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="points">Where the Hessians are taken.</param>
    /// <param name="gradientsAt">The gradient, which must be zero on the axes that are left out.</param>
    /// <param name="mask">1 for each axis of the Hessian, and 0 for each that is left out.</param>
    public static (double Value, double Error)[] At(
        RandomKey key,
        Points points,
        Func<Points, Points> gradientsAt,
        double[] mask
    )
    {
        int[] axes = Arrays.Where(mask.Length, axis => mask[axis] > 0);
        int size = axes.Length;
        if (size <= Probes * Steps)
            return
            [
                .. Enumerable.Range(0, points.Count).Select(i => (Exact(points.Slice(i, 1), gradientsAt, axes), 0.0)),
            ];

        int[] owners = [.. Enumerable.Range(0, points.Count * Probes).Select(i => i / Probes)];
        Points centres = points.Pick(owners);
        Points gradients = gradientsAt(points).Pick(owners);
        double entry = 1 / Math.Sqrt(size);
        double[] signs = Array.ConvertAll(key.Uniforms(Probes * points.Dimension), rank => rank < 0.5 ? -entry : entry);

        // Every point has the same probes, so that differences between points are steadier.
        Points current = new Points(Probes, points.Dimension, signs)
            .Scaled(mask)
            .Pick([.. Enumerable.Range(0, owners.Length).Select(i => i % Probes)]);
        Points previous = new(owners.Length, points.Dimension);
        Points[] tridiagonals = [.. owners.Select(_ => new Points(Steps, Steps))];
        double[] toProduct = Arrays.Filled(points.Dimension, -1 / Difference);
        for (int step = 0; step < Steps; step++)
        {
            Points next = gradientsAt(Lines.Along(centres, current, Arrays.Filled(owners.Length, Difference)));
            Simd.AddScaled(next.Values, -1, gradients.Values);
            next.ScaleInto(next, toProduct);
            for (int i = 0; i < owners.Length; i++)
                Orthogonalise(next.Row(i), current[i], previous[i], tridiagonals[i], step);
            previous = current;
            current = next;
        }
        return
        [
            .. tridiagonals
                .Select(matrix => size * MeanLog(matrix))
                .Chunk(Probes)
                .Select(forms => (Statistics.Mean(forms), Math.Sqrt(Statistics.Variance(forms) / Probes))),
        ];
    }

    /// <summary>From the Cholesky factor of the differences of gradients; NaN if the point is no maximum.</summary>
    private static double Exact(Points point, Func<Points, Points> gradientsAt, int[] axes)
    {
        int size = axes.Length;
        Points moved = point.Pick(new int[size + 1]);
        foreach ((int i, int axis) in axes.Index())
            moved.Row(i)[axis] += Difference;
        Points gradients = gradientsAt(moved).PickColumns(axes);
        Points hessian = gradients
            .Slice(0, size)
            .Minus([.. gradients[size]])
            .Scaled(Arrays.Filled(size, -1 / Difference));
        return Triangular.Cholesky(hessian.Values, size) is { } factor
            ? 2 * Enumerable.Range(0, size).Sum(i => Math.Log(factor[i * size + i]))
            : double.NaN;
    }

    /// <summary>
    /// The Lanczos recurrence, which turns a product into the next unit vector and fills a row of the matrix.
    /// </summary>
    private static void Orthogonalise(
        Span<double> next,
        ReadOnlySpan<double> current,
        ReadOnlySpan<double> previous,
        Points matrix,
        int step
    )
    {
        if (step > 0)
            Simd.AddScaled(next, -matrix[step][step - 1], previous);
        matrix.Row(step)[step] = Simd.Dot(next, current);
        Simd.AddScaled(next, -matrix[step][step], current);
        double length = Math.Sqrt(Simd.Dot(next, next));
        if (step + 1 == Steps || length == 0)
            return;
        matrix.Row(step)[step + 1] = length;
        matrix.Row(step + 1)[step] = length;
        foreach (ref double cell in next)
            cell /= length;
    }

    /// <summary>
    /// The Gauss rule whose nodes are the eigenvalues, and whose weights are their first components squared.
    /// </summary>
    private static double MeanLog(Points tridiagonal)
    {
        (double[] nodes, Points vectors) = SymmetricEigen.Of(tridiagonal);
        return nodes
            .Select((node, i) => vectors[i][0] * vectors[i][0] * Math.Log(Math.Max(Math.Abs(node), LeastCurvature)))
            .Sum();
    }
}
