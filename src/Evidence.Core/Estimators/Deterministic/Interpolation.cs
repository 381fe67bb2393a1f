using MathNet.Numerics.LinearAlgebra;

namespace Evidence.Estimators;

/// <summary>
/// Interpolative quadrature: Z ≈ Σβᵢ, where Σβᵢk(θ, θᵢ) passes through π at the nodes and each kernel k integrates to
/// 1.
/// </summary>
public sealed record Interpolation : PilotedMethod
{
    private const int MostDimensions = 5,
        MostNodesPerAxis = 200;

    /// <summary>The shape of the kernels.</summary>
    public InterpolationKernel Kernel { get; init; }

    /// <summary>The most nodes. They form a grid over the posterior.</summary>
    public int Nodes { get; init; } = 100_000;

    internal override MethodDescription Description =>
        new(
            "interpolation",
            Families.Deterministic,
            $"continuous parameters, and at most {MostDimensions} of them",
            "A check by quadrature in a few dimensions.",
            Families.Cap
        );

    /// <summary>
    /// From ln π at distinct nodes, with kernels of this width on every axis. It gives −∞ if the interpolant's integral
    /// is not positive.
    /// </summary>
    public static Estimate Of(Points nodes, double[] logTargets, InterpolationKernel kernel, double width)
    {
        if (nodes.Count == 0 || nodes.Count != logTargets.Length || !(width > 0))
            throw new EvidenceException(
                "Interpolation.Of: give at least one node, a log density for each, and a positive width."
            );
        double[] weights = GridWeights(nodes, kernel, width) ?? Weights(nodes, kernel, width);
        double mean = Simd.Dot(weights, LogSpace.Normalize(logTargets));
        return new(LogSpace.Sum(logTargets) + Math.Log(Math.Max(0, mean)), null);
    }

    /// <summary>
    /// K⁻¹ values. Since K is symmetric, Σβ = (K⁻¹1)·π, so values of 1 give the weights of a quadrature rule.
    /// </summary>
    internal static Vector<double> Coefficients(Points nodes, double[] values, InterpolationKernel kernel, double width)
    {
        Vector<double> solution = Matrix<double>
            .Build.Dense(nodes.Count, nodes.Count, (row, column) => KernelAt(kernel, width, nodes[row], nodes[column]))
            .Solve(Vector<double>.Build.Dense(values));
        return solution.All(double.IsFinite)
            ? solution
            : throw new EvidenceException(
                "The nodes cannot be interpolated. Remove repeated ones, or narrow the kernels."
            );
    }

    internal static double KernelAt(
        InterpolationKernel kernel,
        double width,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> node
    )
    {
        double product = 1;
        for (int axis = 0; axis < point.Length; axis++)
        {
            double distance = Math.Abs(point[axis] - node[axis]) / width;
            product *=
                kernel switch
                {
                    InterpolationKernel.Triangular => Math.Max(0, 1 - distance),
                    InterpolationKernel.Rectangular => distance < 0.5 ? 1 : 0,
                    _ => Math.Exp(StandardNormal.LogDensity(distance)),
                } / width;
        }
        return product;
    }

    private protected override void Validate(Target target)
    {
        RequireFewContinuous(target, MostDimensions);
        Require(Nodes >= Math.Pow(3, target.Dimension), "at least 3 nodes on each axis");
    }

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        new Next("measuring", job => new Finished(Integrate(pilot, Math.Min(Nodes, job.Remaining))));

    private static double[] Weights(Points nodes, InterpolationKernel kernel, double width) =>
        [.. Coefficients(nodes, Arrays.Filled(nodes.Count, 1), kernel, width)];

    /// <summary>
    /// On a full grid K is a Kronecker product, so a node's weight is the product of its weights on each axis. Null if
    /// the nodes are no such grid.
    /// </summary>
    private static double[]? GridWeights(Points nodes, InterpolationKernel kernel, double width)
    {
        double[][] ticks = Array.ConvertAll(nodes.Columns(), column => column.Distinct().Order().ToArray());
        if (ticks.Aggregate(1.0, (product, axis) => product * axis.Length) != nodes.Count)
            return null;

        double[] weights = Arrays.Filled(nodes.Count, 1);
        int[] cells = new int[nodes.Count];
        for (int axis = 0; axis < ticks.Length; axis++)
        {
            double[] rule = Weights(new(1, ticks[axis]), kernel, width);
            for (int i = 0; i < nodes.Count; i++)
            {
                int tick = Array.BinarySearch(ticks[axis], nodes[i][axis]);
                weights[i] *= rule[tick];
                cells[i] = cells[i] * rule.Length + tick;
            }
        }
        return cells.Distinct().Count() == nodes.Count ? weights : null;
    }

    /// <summary>A grid of unit spacing, mapped onto a box round the pilot's whitened draws.</summary>
    private Outcome Integrate(Pilot pilot, long nodes)
    {
        // Standard deviations beyond the farthest draw, where a normal has fallen by a further factor of 500.
        const double Margin = 1.5;
        int size = pilot.Target.Dimension;
        int each = (int)Math.Clamp(Math.Pow(nodes, 1.0 / size) + 1e-9, 3, MostNodesPerAxis);
        Ellipsoid shape = Ellipsoid.Fit(pilot.Last.Draws.Points);
        Points draws = shape.Whiten(pilot.Last.Draws.Points);
        Points grid = new((int)Math.Pow(each, size), size);
        Points whitened = new(grid.Count, size);
        double logJacobian = shape.LogRootDeterminant;
        for (int axis = 0, period = 1; axis < size; axis++, period *= each)
        {
            double low = draws.Column(axis).Min() - Margin;
            double spacing = (draws.Column(axis).Max() + Margin - low) / (each - 1);
            logJacobian += Math.Log(spacing);
            for (int i = 0; i < grid.Count; i++)
            {
                grid.Row(i)[axis] = i / period % each;
                whitened.Row(i)[axis] = low + grid[i][axis] * spacing;
            }
        }
        double[] logTargets = pilot.Target.Evaluate(shape.Unwhiten(whitened)).LogTargets();
        Estimate estimate = new(Of(grid, logTargets, Kernel, width: 1).LogValue + logJacobian, null);
        return new(estimate, [Findings.Approximation("The grid may be too coarse for the posterior")])
        {
            Draws = pilot.Last.Draws,
        };
    }
}

/// <summary>The shapes of interpolation kernel, each a product over the axes.</summary>
public enum InterpolationKernel
{
    /// <summary>A normal density whose standard deviation is the width.</summary>
    Gaussian,

    /// <summary>A tent that reaches zero one width away.</summary>
    Triangular,

    /// <summary>A box one width across.</summary>
    Rectangular,
}
