using MathNet.Numerics;

namespace Evidence.Tests;

/// <summary>The maps that work on many numbers at once.</summary>
public class PriorMapTests
{
    private static readonly double[] Normals = [-30, -8, -3, -1, -0.01, 0.4, 1.5, 2.5, 3.2, 5, 8, 30];

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.3)]
    [InlineData(7)]
    [InlineData(2500)]
    public void A_gamma_quantile_has_its_tail(double shape)
    {
        foreach (var (normal, value) in Normals.Zip(Map(Prior.Gamma(shape, 1))).Where(pair => pair.Second > 1e-12))
        {
            var tail =
                normal < 0
                    ? SpecialFunctions.GammaLowerRegularized(shape, value)
                    : SpecialFunctions.GammaUpperRegularized(shape, value);
            Check.Close(1, tail / StandardNormal.Below(-Abs(normal)), 1e-9);
        }
    }

    /// <summary>Beta(a, 1) has the distribution function xᵃ, and Beta(1, b) is its mirror image.</summary>
    [Theory]
    [InlineData(0.001)]
    [InlineData(0.7)]
    [InlineData(4000)]
    public void A_beta_quantile_is_exact_where_it_has_a_closed_form(double shape)
    {
        foreach (var (normal, rising, falling) in Normals.Zip(Map(Prior.Beta(shape, 1)), Map(Prior.Beta(1, shape))))
        {
            Check.Close(1, rising / Max(Exp(StandardNormal.LogBelow(normal) / shape), 1e-300), 1e-9);
            Check.Close(1, falling / -LogSpace.ExpMinusOne(StandardNormal.LogBelow(-normal) / shape), 1e-9);
        }
    }

    [Fact]
    public void Huge_shapes_are_nearly_normal()
    {
        Check.Close(2, (Prior.Gamma(1e14, 1).FromNormal(2) - 1e14) / 1e7, 1e-5);
        Check.Close(2, (Prior.Beta(5e13, 5e13).FromNormal(2) - 0.5) / 5e-8, 1e-5);
    }

    [Fact]
    public void A_declared_mixture_has_its_distribution_function_through_a_spike_and_across_a_gap()
    {
        var mixture = Prior.Mixture(
            (1, Prior.Normal(0, 0.001)),
            (1, Prior.Normal(0, 1).Truncated(-2, 2)),
            (2, Prior.Uniform(5, 6))
        );
        double Below(double x)
        {
            var slab =
                (StandardNormal.Below(Clamp(x, -2, 2)) - StandardNormal.Below(-2)) / (1 - 2 * StandardNormal.Below(-2));
            return (StandardNormal.Below(x / 0.001) + slab + 2 * Clamp(x - 5, 0, 1)) / 4;
        }
        double[] normals = [.. Normals, 0, -6, 6, .. new RandomKey(3).Normals(2000)];
        var values = Model.Named("mixture").Parameter("x", mixture).Prior.ToValues(new(1, normals)).Values;
        foreach (var (normal, value) in normals.Zip(values))
            Check.Close(StandardNormal.Below(normal), Below(value), 1e-11);
    }

    [Fact]
    public void A_long_normal_vector_has_the_values_that_it_maps_back_from()
    {
        const int Size = 23;
        var covariance = new double[Size, Size];
        for (var i = 0; i < Size; i++)
        for (var j = 0; j < Size; j++)
            covariance[i, j] = 1 + Min(i, j);
        var prior = Model
            .Named("walk")
            .Parameter("first", Prior.Normal(0, 1))
            .Parameter("walks", 2 * Size, Prior.MultivariateNormal(Arrays.Filled(Size, 5), covariance))
            .Prior;
        var normal = Slopes.Draws(prior.Dimension, 19);
        var values = prior.ToValues(normal);
        for (var i = 0; i < normal.Count; i++)
            Check.Close(5 + Simd.Sum(normal[i][^Size..]), values[i][^1], 1e-13);
        foreach (var (expected, actual) in normal.Values.Zip(prior.ToNormal(values).Values))
            Check.Close(expected, actual, 1e-13);
    }

    private static double[] Map(Prior prior)
    {
        var values = new double[Normals.Length];
        prior.Family.FromNormal(prior, Normals, values);
        return values;
    }
}
