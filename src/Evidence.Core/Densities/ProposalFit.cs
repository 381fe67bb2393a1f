namespace Evidence.Densities;

/// <summary>
/// The best heavy-tailed density for weighted points: a normal mixture, under whichever transforms improve it.
/// </summary>
/// <param name="Density">The density.</param>
/// <param name="Components">The number of its components.</param>
/// <param name="Modes">How many of them stand well apart.</param>
internal sealed record ProposalFit(Density Density, int Components, int Modes)
{
    /// <summary>
    /// What a transform must add to the mean log density: it costs time at every draw, and one that is learned
    /// has rough edges.
    /// </summary>
    private const double TransformPenalty = 0.03;

    /// <summary>EM on a large tree is slow, and adds no more to its score than this.</summary>
    private const double MostEmGain = 0.5;

    /// <summary>A given density, counted as one component.</summary>
    public static ProposalFit Of(Density density) => new(density, 1, 1);

    /// <summary>
    /// Transforms are picked by how well one normal fits under them. Those learned from the points can distort separate
    /// modes, so the mixture is fitted both with and without them.
    /// </summary>
    public static ProposalFit Of(WeightedPoints sample, JointPrior prior, int rounds, IScheduler scheduler)
    {
        Coordinates plain = new Coordinates(sample, ClusterTree.Root(sample), [], 0).WithIfBetter(
            IndicatorTransform.Fit(prior, sample, scheduler)
        );
        if (plain.Transforms.Length == 0 && WithinMargins(plain, prior, rounds, scheduler) is { } constrained)
            return constrained;

        // Centring reads the values, which stretched indicators no longer give.
        Coordinates centred =
            plain.Transforms.Length > 0 ? plain : plain.WithIfBetter(AnchoredTransform.Centring(prior, sample));
        Coordinates flat = centred.With(FlatPriorTransform.Of(prior, plain.Root.Shape));
        Coordinates structural = centred.OrBetter(flat);
        if (CircularTransform.Fit(prior, centred.Sample) is { } circular)
        {
            Coordinates turned = centred.With(circular);
            structural = structural.OrBetter(turned.WithIfBetter(FlatPriorTransform.Of(prior, turned.Root.Shape)));
        }

        // A ridge is thin enough to feel the bend of a flat prior's map, even where one normal does not.
        Coordinates learned = structural.WithIfBetter(QuadraticTransform.Fit(structural.Sample));
        Coordinates straight = structural == centred ? flat : structural;
        foreach (RidgeTransform ridge in RidgeTransform.Candidates(straight.Sample))
            learned = learned.OrBetter(straight.With(ridge));
        bool isBent = learned != structural;
        learned = learned.WithIfBetter(MarginalTransform.Fit(learned.Sample, scheduler));

        // A bend that was fitted across separate wells hides them from the marginal maps.
        if (isBent)
            learned = learned.OrBetter(structural.WithIfBetter(MarginalTransform.Fit(structural.Sample, scheduler)));

        ClusterTree tree = structural.Root.Grow(structural.Sample);
        (Coordinates chosen, MixtureFit fit) = FitBetter(structural, tree, learned, rounds, scheduler);

        // Where the data say next to nothing, the prior is the best proposal: its weights are the likelihood, and
        // bounded.
        double priorScore = Simd.Dot(PriorDensity.LogOf(sample.Points), sample.Weights);
        if (priorScore > fit.Score + chosen.Gain - 2 * TransformPenalty)
            return new(new PriorDensity(prior.Dimension), 1, 1);

        Density density = fit.Mixture.WithHeavyTails();
        for (int i = chosen.Transforms.Length - 1; i >= 0; i--)
            density = new TransformedDensity(chosen.Transforms[i], density);
        return new(density, fit.Mixture.Components.Length, Math.Min(tree.Modes().Count, fit.Mixture.Components.Length));
    }

    /// <summary>
    /// The same for exchangeable components. Where their orders lie apart, one order is fitted and stands for all.
    /// </summary>
    public static ProposalFit Of(
        WeightedPoints sample,
        JointPrior prior,
        int rounds,
        IScheduler scheduler,
        Exchange? symmetry
    )
    {
        AnchoredTransform? levelling = symmetry?.Levelling;
        WeightedPoints level = sample with
        {
            Points = levelling?.Forward(sample.Points, new double[sample.Points.Count]) ?? sample.Points,
        };
        bool isFinite = double.IsFinite(Simd.Sum(level.Points.Values));
        Relabelling? rule = symmetry is null || !isFinite ? null : Relabelling.Fit(symmetry, level);
        if (rule is null || !rule.Improves(level))
            return Of(sample, prior, rounds, scheduler);
        WeightedPoints ordered = level with { Points = rule.Canonical(level.Points) };
        ProposalFit fit = Of(ordered, levelling?.Anchored ?? prior, rounds, scheduler);
        Density density = new SymmetricDensity(rule, fit.Density);
        return fit with { Density = levelling is null ? density : new TransformedDensity(levelling, density) };
    }

    /// <summary>
    /// The fit in the margins of a linear constraint; null if there is none. A normal's score is blind to walls, so
    /// this is not put to the test. The priors no longer describe these coordinates, so no later map reads them.
    /// </summary>
    private static ProposalFit? WithinMargins(Coordinates plain, JointPrior prior, int rounds, IScheduler scheduler)
    {
        if (plain.With(MarginTransform.Of(prior)) is not { Transforms: [{ } margins] } inside)
            return null;
        JointPrior unbounded = JointPrior.Empty.Add("y", prior.Dimension, Prior.Normal(0, 1));
        ProposalFit fit = Of(inside.Sample, unbounded, rounds, scheduler);
        return fit with { Density = new TransformedDensity(margins, fit.Density) };
    }

    /// <summary>Fits a mixture with and without the learned transforms, and keeps the better.</summary>
    private static (Coordinates Coordinates, MixtureFit Fit) FitBetter(
        Coordinates structural,
        ClusterTree structuralTree,
        Coordinates learned,
        int rounds,
        IScheduler scheduler
    )
    {
        if (learned == structural)
            return (learned, MixtureFit.Of(structuralTree, learned.Sample, rounds, scheduler));

        MixtureFit fit = MixtureFit.Of(learned.Root.Grow(learned.Sample), learned.Sample, rounds, scheduler);
        double scoreToBeat = fit.Score + learned.Gain;
        if (MixtureFit.ScoreOf(structuralTree) + structural.Gain + MostEmGain > scoreToBeat)
        {
            MixtureFit other = MixtureFit.Of(structuralTree, structural.Sample, rounds, scheduler);
            if (other.Score + structural.Gain > scoreToBeat)
                return (structural, other);
        }
        return (learned, fit);
    }

    /// <summary>
    /// The points under some transforms, with what the transforms add to a mean log density there, less their penalty.
    /// </summary>
    private sealed record Coordinates(
        WeightedPoints Sample,
        ClusterTree Root,
        CoordinateTransform[] Transforms,
        double Gain
    )
    {
        /// <summary>Under one more transform, if one normal then fits better.</summary>
        public Coordinates WithIfBetter(CoordinateTransform? transform) => OrBetter(With(transform));

        public Coordinates OrBetter(Coordinates other) =>
            other.Root.Score + other.Gain > Root.Score + Gain ? other : this;

        /// <summary>Under one more transform, unless it fails at these points.</summary>
        public Coordinates With(CoordinateTransform? transform)
        {
            if (transform is null)
                return this;
            double[] logJacobians = new double[Sample.Points.Count];
            WeightedPoints moved = Sample with { Points = transform.Forward(Sample.Points, logJacobians) };
            double gain = Simd.Dot(logJacobians, Sample.Weights) - transform.Optimism - TransformPenalty;
            if (
                !double.IsFinite(gain)
                || !(Simd.Dot(moved.Points.Values, moved.Points.Values) < Moments.OverflowingSquares)
            )
                return this;
            return new(moved, ClusterTree.Root(moved), [.. Transforms, transform], Gain + gain);
        }
    }
}
