using Evidence.Reports;

namespace Evidence.Tests.Results;

public class SummaryTests
{
    [Theory]
    [InlineData(46, 0, false)]
    [InlineData(90, 0.5, true)]
    public void Each_of_a_row_of_equal_modes_is_listed_with_its_share(int count, double offset, bool isAngle)
    {
        // A peak at each whole number. On the circle, one of them lies across the seam.
        var model = Model
            .Named("aliases")
            .Parameter("f", Prior.Uniform(0.5 - offset, count + 0.5 - offset))
            .LogLikelihood(_ => 0);
        var values = new RandomKey(1).Normals(100 * count).Select((noise, i) => 1 + i % count + 0.03 * noise);
        Points points = model.Prior.ToNormal(new(1, [.. values.Select(f => isAngle ? f % count : f)]));
        var posterior = Posterior.Of(model, new(points, new double[points.Count]), null)!;
        var search = Known.Bod.Estimate().Search! with { AngleAxes = isAngle ? [0] : [] };
        Assert.Equal(
            Enumerable.Repeat(100.0, count),
            ModeList.Of(posterior, 0, search).Select(mode => Round(mode.Probability * points.Count))
        );
    }

    [Fact]
    public void A_level_or_bell_shaped_sample_has_no_gap()
    {
        var key = new RandomKey(1);
        foreach (var values in new[] { key.Uniforms(7000), key.Normals(50_000), key.Normals(100) })
            Assert.Equal([0], Gaps.Labels(values, Arrays.Filled(values.Length, 1.0), false).Distinct());
    }

    [Fact]
    public void An_angle_that_a_description_shows_is_summarised_round_its_circle()
    {
        var result = Model
            .Named("phase")
            .Parameter("other", Prior.Normal(0, 1))
            .Parameter("angle", Prior.Periodic(0, Tau))
            .LogLikelihood(p => 50 * Cos(p["angle"]))
            .Described(new() { Shown = ["angle"] })
            .Estimate();

        // The posterior lies across the seam. A von Mises law's sd is 1/√κ to within half a per cent here.
        var shown = Assert.Single(result.Shown!.Summary);
        Assert.InRange(shown.StandardDeviation * Sqrt(50), 0.9, 1.1);
        Assert.Equal(result.Posterior!.Summary[1].Mean, shown.Mean);
    }

    [Fact]
    public void Moments_that_are_infinite_are_not_printed()
    {
        var result = Model
            .Named("tails")
            .Parameter("scale", Prior.HalfCauchy(1))
            .Parameter("place", Prior.Cauchy(0, 1))
            .Parameter("skewed", Prior.LogNormal(0, 1))
            .LogLikelihood(p => -1 / (1 + p["scale"]))
            .Estimate();
        Assert.Matches(@"scale +– +– .*\nplace +– +– .*\nskewed +1\.\d+ +[12]\.\d+ .*\nA dash", ResultText.Of(result));
        Assert.StartsWith("scale: median ", result.Posterior!.ToString());
    }
}
