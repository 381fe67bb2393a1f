namespace Evidence.Tests.Latent;

/// <summary>Fields on which Laplace's approximation is poor, so that all rests on its correction.</summary>
public class LaplaceCorrectionTests
{
    private const int Seeds = 16;

    private static readonly EstimateOptions Serial = new() { Threads = 1 };

    [Fact]
    public void A_jump_in_a_term_whose_slope_always_falls_is_not_taken_for_concave()
    {
        double Term(double u) => LogDensity.Normal(0, u, 0.5) + (u > 1.2 ? 4 : 0);
        var model = Model.Named("jumps").Parameter("u", 4, Prior.Normal(0, 1)).LogLikelihood(4, (p, i) => Term(p[i]));
        double sd = Sqrt(0.2),
            above = Exp(StandardNormal.LogBelow(-1.2 / sd));

        Assert.IsNotType<Structure.LaplaceIntegral>(Structure.ReducedModel.Of(model)?.Integral);
        Check.Reliable(
            4 * (LogDensity.Normal(0, 0, Sqrt(1.25)) + Log(1 + above * (Exp(4) - 1))),
            model.Estimate(Serial)
        );
    }

    [Fact]
    public void A_steep_wall_on_one_side_of_a_field_does_not_cut_that_side_off()
    {
        double Term(double u) => LogDensity.Normal(0, u, 0.7) - Exp(-12 * (u + 1.3));
        var model = Model.Named("wall").Parameter("u", 4, Prior.Normal(0, 1)).LogLikelihood(4, (p, i) => Term(p[i]));
        var truth = 4 * Integrals.OverPrior(Prior.Normal(0, 1), Term);

        ErrorsHold(truth, model);
    }

    /// <summary>Laplace's method is blind to a kink, so its correction varies with the outer value.</summary>
    [Fact]
    public void The_error_holds_where_the_correction_depends_on_the_outer_values()
    {
        var scale = Prior.LogNormal(0, 0.4);
        var model = Model
            .Named("kinks")
            .Parameter("scale", scale)
            .Parameter("u", 4, Prior.Normal(0, 1))
            .LogLikelihood(4, (p, i) => -0.5 * Abs(0.2 - p[0] * p[1 + i]));
        double Side(double a, double b) => 0.5 * a * a - a * b + StandardNormal.LogBelow(b - a);
        var truth = Integrals.OverPrior(scale, s => 4 * LogSpace.Add(Side(s / 2, 0.2 / s), Side(s / 2, -0.2 / s)));

        ErrorsHold(truth, model);
    }

    [Fact]
    public void The_error_holds_where_the_field_is_skewed_only_at_a_large_scale()
    {
        const int Count = 40;
        var scale = Prior.Uniform(0.27, 2.7);
        var y = Array.ConvertAll(new RandomKey(1).Normals(Count), normal => 0.7 * normal);
        double Term(int i, double u) => LogDensity.Normal(y[i], 0, Exp(u / 2));
        var model = Model
            .Named("variances")
            .Parameter("scale", scale)
            .Parameter("u", Count, Prior.Normal(0, 1))
            .LogLikelihood(Count, (p, i) => Term(i, p[0] * p[1 + i]));
        double[] nodes = [.. Enumerable.Range(-40, 81).Select(k => 0.2 * k)];
        double Marginal(int i, double s) =>
            Log(0.2) + LogSpace.Sum([.. nodes.Select(z => LogDensity.Normal(z, 0, 1) + Term(i, s * z))]);
        double[] scales = [.. Enumerable.Range(0, 200).Select(k => 0.27 + 2.43 * (k + 0.5) / 200)];

        ErrorsHold(LogSpace.Mean([.. scales.Select(s => Enumerable.Range(0, Count).Sum(i => Marginal(i, s)))]), model);
    }

    /// <summary>The sum of the squared misses, in errors, is χ² with a degree for each seed.</summary>
    private static void ErrorsHold(double truth, Model model)
    {
        var results = Enumerable.Range(1, Seeds).Select(seed => model.Estimate(Serial with { Seed = seed })).ToArray();

        Assert.Contains(results, result => result.Integrated.Count > 0);
        Assert.All(results, result => Check.Reliable(truth, result));
        var squares = results.Sum(result => Pow((result.LogEvidence!.Value - truth) / result.StandardError!.Value, 2));
        Check.WithinErrors(Seeds, squares, Sqrt(2 * Seeds));
    }
}
