namespace Evidence.Tests;

public class NumericsTests
{
    private static readonly double[] Spread = [.. new RandomKey(1).Uniforms(2001).Select(uniform => 2 * uniform - 1)];

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1)]
    [InlineData(690)]
    public void Vector_exp_and_log_match_the_runtime(double reach)
    {
        double[] values = [.. Spread.Select(value => reach * value)],
            powers = new double[values.Length],
            logs = new double[values.Length];
        Simd.Exp(values, 0, powers);
        Simd.Log(powers, logs);
        for (var i = 0; i < values.Length; i++)
        {
            Check.Close(1, powers[i] / Exp(values[i]), 1e-15);
            Check.Close(1, logs[i] / Log(powers[i]), 1e-15);
        }
    }

    [Fact]
    public void Vector_exp_and_log_keep_the_special_values()
    {
        var results = new double[5];
        Simd.Exp([double.NegativeInfinity, -1e5, double.PositiveInfinity, double.NaN, 0], 0, results);
        Assert.Equal([0, 0, double.PositiveInfinity, double.NaN, 1], results);
        Simd.Log([0, -1, double.PositiveInfinity, double.NaN, double.Epsilon], results);
        Assert.Equal(
            [double.NegativeInfinity, double.NaN, double.PositiveInfinity, double.NaN, Log(double.Epsilon)],
            results
        );
    }

    // From 400-digit arithmetic.
    [Theory]
    [InlineData(-30, 4.9067139271481871e-198)]
    [InlineData(-8, 6.2209605742717841e-16)]
    [InlineData(-1, 0.15865525393145705)]
    [InlineData(0.3, 0.61791142218895263)]
    public void The_normal_law_is_accurate_in_its_tail(double value, double below)
    {
        Check.Close(1, StandardNormal.Below(value) / below, 1e-14);
        Check.Close(value, NormalQuantile.Of(below), 1e-14);
        Check.Close(-value, NormalQuantile.OfLog(StandardNormal.LogBelow(-value)), 1e-14);
    }

    [Fact]
    public void Normal_quantiles_invert_log_tails_beyond_the_range_of_probabilities() =>
        Check.Close(-3000, NormalQuantile.OfLog(StandardNormal.LogBelow(-3000)), 1e-14);

    [Fact]
    public void Vector_normal_quantiles_match_scalar_ones()
    {
        double[] probabilities = [.. Spread.Select(value => StandardNormal.Below(7.5 * value))],
            results = new double[probabilities.Length];
        NormalQuantile.Of(probabilities, results);
        for (var i = 0; i < results.Length; i++)
            Check.Close(NormalQuantile.Of(probabilities[i]), results[i], 1e-14);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e5)]
    [InlineData(-1e5)]
    public void Log_sums_neither_overflow_nor_underflow(double shift)
    {
        Check.Close(
            shift + Log(Spread.Sum(Exp)),
            LogSpace.Sum([.. Spread.Select(value => value + shift), double.NegativeInfinity]),
            1e-14
        );
        Assert.Equal(double.NegativeInfinity, LogSpace.Sum([double.NegativeInfinity, double.NegativeInfinity]));
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.9)]
    public void The_Pareto_shape_is_recovered(double shape)
    {
        var weights = Weight.FromLogs([.. new RandomKey(5).Uniforms(100_000).Select(uniform => -shape * Log(uniform))]);
        Check.WithinErrors(shape, weights.ParetoK(), (1 + shape) / Sqrt(ParetoTail.LengthFor(weights.Count)));
    }

    [Fact]
    public void Resampling_copies_each_point_in_proportion_to_within_one()
    {
        var indices = Sample.Resample(
            new(1),
            [Log(0.105), double.NegativeInfinity, Log(0.895), double.NegativeInfinity],
            100
        );
        Assert.InRange(indices.Count(index => index == 0), 10, 11);
        Assert.All(indices, index => Assert.True(index is 0 or 2));
    }

    [Fact]
    public void Ln_gamma_in_lanes_agrees_with_the_library()
    {
        double[] lanes = new double[Wide.Count];
        foreach (double x in new[] { 1e-300, 1e-3, 0.5, 1, 2, 3.7, 7.999, 8, 20.5, 171, 1e9, 1e200 })
        {
            WideMath.LogGamma(x).Store(ref lanes[0]);
            double truth = MathNet.Numerics.SpecialFunctions.GammaLn(x);
            Assert.Equal(truth, lanes[0], 1e-13 * (1 + Abs(truth)));
        }
    }
}
