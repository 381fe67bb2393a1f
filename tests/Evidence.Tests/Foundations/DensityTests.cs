namespace Evidence.Tests;

public class DensityTests
{
    private const int Count = 20_000;

    private static readonly JointPrior Hierarchy = Model
        .Named("hierarchy")
        .Parameter("flat", Prior.Uniform(0, 1))
        .Parameter("spread", Prior.LogNormal(0, 1))
        .Parameter("group", p => Prior.Normal(p[0], p[1]))
        .Prior;

    private static readonly double[,] Covariance =
    {
        { 1, 0.5, 0 },
        { 0.5, 2, -0.3 },
        { 0, -0.3, 0.7 },
    };

    public static TheoryData<string> Kinds =>
        ["normal", "student", "blend", "heavy", "marginal", "bend", "flat", "centred"];

    /// <summary>
    /// If draws follow the density that is claimed for them, their importance weights for any other density average 1.
    /// </summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void Draws_follow_the_stated_density(string kind)
    {
        var density = Make(kind);
        var draws = density.Draw(new(1), Count);
        double[] own = density.LogAt(draws),
            other = Density
                .Normal(
                    [0.1, 0, 0],
                    new[,]
                    {
                        { 0.1, 0, 0 },
                        { 0, 0.1, 0 },
                        { 0, 0, 0.1 },
                    }
                )
                .LogAt(draws);
        var logWeights = Enumerable
            .Range(0, Count)
            .Select(i => double.IsFinite(Simd.Sum(draws[i])) ? other[i] - own[i] : double.NegativeInfinity);
        Check.WithinErrors(0, Aggregate.Mean(Weight.FromLogs([.. logWeights])));
    }

    [Theory]
    [InlineData("blend")]
    [InlineData("heavy")]
    [InlineData("marginal")]
    [InlineData("bend")]
    public void A_nudge_leaves_its_density_unchanged(string kind)
    {
        var density = Make(kind);
        var before = density.Draw(new(1), Count);
        var after = density.ProposePcn(new(2), before, Arrays.Filled(Count, 0.6));
        var changes = density.LogAt(after).Zip(density.LogAt(before), (moved, start) => moved - start).ToArray();
        Assert.True(Statistics.Variance(changes) > 0.1);
        Check.WithinErrors(0, changes.Average(), Sqrt(Statistics.Variance(changes) / Count));
    }

    [Fact]
    public void A_lattice_of_modes_gets_a_component_each()
    {
        var points = new RandomKey(3).NormalPoints(3200, 2);
        for (var i = 0; i < points.Count; i++)
            (points.Row(i)[0], points.Row(i)[1]) = (0.03 * points[i][0] + i % 4, 0.03 * points[i][1] + i / 4 % 4);
        var fit = MixtureFit.Of(WeightedPoints.Of(points, Arrays.Filled(points.Count, 1)), 5, SerialScheduler.Instance);
        Assert.Equal(16, fit.Mixture.Components.Length);
        Assert.All(fit.Mixture.Weights.ToArray(), share => Check.Close(1 / 16.0, share, 1e-6));
    }

    [Fact]
    public void A_sparse_fit_beats_the_full_covariance_on_new_points()
    {
        static Points Chain(long seed)
        {
            var points = new RandomKey(seed).NormalPoints(300, 40);
            for (var i = 0; i < points.Count; i++)
            for (var axis = 1; axis < 40; axis++)
                points.Row(i)[axis] += 0.9 * points[i][axis - 1];
            return points;
        }
        var full = Ellipsoid.Fit(Chain(1));
        var gains = new NormalMixture(NormalFit.Of(full, 300).Shape)
            .LogAt(Chain(2))
            .Zip(new NormalMixture(full).LogAt(Chain(2)), (sparse, dense) => sparse - dense)
            .ToArray();
        Assert.True(gains.Average() > 4 * Sqrt(Statistics.Variance(gains) / gains.Length));
    }

    [Fact]
    public void A_covariance_that_is_not_positive_definite_is_refused() =>
        Check.Refused(
            () =>
                Density.Normal(
                    [0, 0],
                    new double[,]
                    {
                        { 1, 2 },
                        { 2, 1 },
                    }
                ),
            "Density.Normal",
            "positive definite"
        );

    private static Density Make(string kind)
    {
        var normal = Density.Normal([0.2, -0.1, 0], Covariance);
        var points = new RandomKey(9).NormalPoints(3000, 3);
        for (var i = 0; i < points.Count; i++)
            (points.Row(i)[1], points.Row(i)[2]) = (
                points[i][1] * Exp(0.6 * points[i][0]),
                points[i][2] + 0.5 * Pow(points[i][0], 2)
            );
        var sample = WeightedPoints.Of(points, Arrays.Filled(points.Count, 1));
        return kind switch
        {
            "normal" => normal,
            "student" => Density.StudentT(3, [0, 0, 1], Covariance),
            "blend" => Density.Mixture(
                (1, normal),
                (2, Density.StandardNormal(3)),
                (1, Density.StudentT(3, [0, 0, 1], Covariance))
            ),
            "heavy" => MixtureFit.Of(sample, 3, SerialScheduler.Instance).Mixture.WithHeavyTails(),
            "marginal" => new TransformedDensity(MarginalTransform.Fit(sample, SerialScheduler.Instance)!, normal),
            "bend" => new TransformedDensity(QuadraticTransform.Fit(sample)!, normal),
            "flat" => new TransformedDensity(FlatPriorTransform.Of(Hierarchy, Ellipsoid.Fit(points))!, normal),
            _ => new TransformedDensity(AnchoredTransform.Centring(Hierarchy, Pinned())!, normal),
        };
    }

    /// <summary>Draws of the hierarchy whose group is known closely.</summary>
    private static WeightedPoints Pinned()
    {
        var values = Hierarchy.ToValues(new RandomKey(4).NormalPoints(500, 3));
        for (var i = 0; i < values.Count; i++)
            values.Row(i)[2] = 2 + 1e-4 * i;
        return WeightedPoints.Of(Hierarchy.ToNormal(values), Arrays.Filled(values.Count, 1));
    }
}
