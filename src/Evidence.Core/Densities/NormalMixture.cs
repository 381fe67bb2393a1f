using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// A mixture of normals. Each component may stand at several widths, which gives it heavy tails as a Student t has,
/// at the cost of one distance.
/// </summary>
internal sealed class NormalMixture : Density
{
    /// <summary>
    /// A normal's radius has a relative spread of 1/√(2d). Widths 1.4/√d apart are two of those apart.
    /// </summary>
    private const double ShellSpacing = 1.4;

    /// <summary>Caps that spacing in few dimensions.</summary>
    private const double LargestWidthRatio = 1.7;

    /// <summary>The fraction of the weight that is spread equally over the components.</summary>
    private const double EvenedFraction = 0.35;

    /// <summary>Most draws keep the fitted width, so a good fit loses at most a fifth of its efficiency.</summary>
    private const double CoreWeight = 0.8;

    /// <summary>The weight of the copy that covers a fit that is a little too narrow.</summary>
    private const double WideWeight = 0.15;

    /// <summary>The weight of the copy that covers the far tails.</summary>
    private const double WidestWeight = 0.05;

    private readonly Ellipsoid[] components;
    private readonly double[] weights;
    private readonly double[] widths;
    private readonly double[] widthWeights;
    private readonly double[] constants;

    public NormalMixture(Ellipsoid only)
        : this([only], [1]) { }

    /// <summary>Takes over both arrays. The weights sum to 1.</summary>
    public NormalMixture(Ellipsoid[] components, double[] weights)
        : this(components, weights, [1], [1]) { }

    private NormalMixture(Ellipsoid[] components, double[] weights, double[] widths, double[] widthWeights)
        : base(components[0].Dimension)
    {
        this.components = components;
        this.weights = weights;
        this.widths = widths;
        this.widthWeights = widthWeights;
        constants = new double[components.Length * widths.Length];
        for (int term = 0; term < constants.Length; term++)
        {
            (int component, int width) = Math.DivRem(term, widths.Length);
            constants[term] =
                Math.Log(weights[component] * widthWeights[width])
                - components[component].LogRootDeterminant
                - Dimension * (Math.Log(widths[width]) + Evidence.Numerics.StandardNormal.LogConstant);
        }
    }

    public ReadOnlySpan<Ellipsoid> Components => components;

    public ReadOnlySpan<double> Weights => weights;

    /// <summary>
    /// Moves a fifth of each component to two wider copies, spaced so that their shells overlap in any dimension. It
    /// also evens the weights a little: a mode that chance has left with few points would otherwise be offered ever
    /// fewer.
    /// </summary>
    public NormalMixture WithHeavyTails()
    {
        double wider = Math.Min(LargestWidthRatio, 1 + ShellSpacing / Math.Sqrt(Dimension));
        double[] evened = Arrays.Filled(weights.Length, EvenedFraction / weights.Length);
        Simd.AddScaled(evened, 1 - EvenedFraction, weights);
        return new(components, evened, [1, wider, wider * wider * wider], [CoreWeight, WideWeight, WidestWeight]);
    }

    /// <summary>
    /// Fills <paramref name="logDensities"/> for a tile, and <paramref name="terms"/> with the responsibility of each
    /// component and width for them, a tile's length each.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Weigh(Tile points, Tile scratch, Span<double> terms, Span<double> logDensities)
    {
        for (int component = 0, term = 0; component < components.Length; component++)
        {
            components[component].SquaredDistances(points, scratch, logDensities);
            foreach (double width in widths)
            {
                Vector<double> constant = new(constants[term]);
                Vector<double> slope = new(-0.5 / (width * width));
                for (int i = 0; i < Tile.Size; i += Simd.Width)
                    Simd.Store(constant + slope * Simd.Load(logDensities, i), terms, term * Tile.Size + i);
                term++;
            }
        }
        LogSpace.SumRows(terms, logDensities);
    }

    /// <summary>
    /// A preconditioned Crank–Nicolson (pCN) step (Cotter, Roberts, Stuart and White 2013) within a component, which
    /// is picked by its responsibility for the point.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps)
    {
        int[] terms = PickTerms(key.Split(0), points);
        int[] owners = new int[points.Count];
        for (int i = 0; i < owners.Length; i++)
            owners[i] = terms[i] / widths.Length;
        int[][] groups = Selection.Group(owners, components.Length);
        Points normals = key.Split(1).NormalPoints(points.Count, Dimension);
        Points results = new(points.Count, Dimension);
        for (int component = 0; component < components.Length; component++)
        {
            int[] members = groups[component];
            if (members.Length == 0)
                continue;
            Points noise = components[component].Steps(normals.Pick(members));
            ReadOnlySpan<double> mean = components[component].Mean;
            for (int i = 0; i < members.Length; i++)
            {
                int at = members[i];
                double correlation = Math.Sqrt(1 - steps[at] * steps[at]);
                double spread = steps[at] * widths[terms[at] % widths.Length];
                Span<double> from = points.Row(at);
                Span<double> to = results.Row(at);
                Span<double> random = noise.Row(i);
                for (int axis = 0; axis < to.Length; axis++)
                    to[axis] = mean[axis] + correlation * (from[axis] - mean[axis]) + spread * random[axis];
            }
        }
        return results;
    }

    internal override double[] LogAtBlock(Points points)
    {
        double[] results = new double[points.Count];
        double[] terms = new double[constants.Length * Tile.Size];
        double[] sums = new double[Tile.Size];
        Tile tile = new(Dimension);
        Tile scratch = components.Length == 1 ? tile : new(Dimension);
        for (int start = 0; start < points.Count; start += Tile.Size)
        {
            int count = tile.Read(points, start);
            Weigh(tile, scratch, terms, sums);
            Array.Copy(sums, 0, results, start, count);
        }
        return results;
    }

    [MethodImpl(Simd.Hot)]
    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals)
    {
        Selection byComponent = Selection.Of(selectors, weights);
        Selection byWidth = Selection.Of(byComponent.Remainders, widthWeights);
        Points widened = new(normals.Count, Dimension);
        for (int width = 0; width < widths.Length; width++)
            foreach (int i in byWidth.Members[width])
                Simd.AddScaled(widened.Row(i), widths[width], normals[i]);
        if (components.Length == 1)
            return components[0].Unwhiten(widened);

        Points results = new(normals.Count, Dimension);
        for (int component = 0; component < components.Length; component++)
        {
            int[] members = byComponent.Members[component];
            if (members.Length > 0)
                results.Scatter(members, components[component].Unwhiten(widened.Pick(members)));
        }
        return results;
    }

    [MethodImpl(Simd.Hot)]
    private int[] PickTerms(RandomKey key, Points points)
    {
        int[] picked = new int[points.Count];
        double[] uniforms = key.Uniforms(points.Count);
        double[] terms = new double[constants.Length * Tile.Size];
        double[] sums = new double[Tile.Size];
        Tile tile = new(Dimension);
        Tile scratch = new(Dimension);
        for (int start = 0; start < points.Count; start += Tile.Size)
        {
            int count = tile.Read(points, start);
            Weigh(tile, scratch, terms, sums);
            Selection.PickRows(terms, Tile.Size, uniforms.AsSpan(start, count), picked.AsSpan(start));
        }
        return picked;
    }
}
