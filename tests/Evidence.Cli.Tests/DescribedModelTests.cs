using System.Text;
using Evidence.Foreign;

namespace Evidence.Cli.Tests;

/// <summary>Models that a worker describes. CI's own step tries the Python package.</summary>
public sealed class DescribedModelTests : IDisposable
{
    private const string Normals = "model|m|1|vector|x|2|prior|Normal 0 1|1|derived|sum|1|";

    /// <summary>Each value is observed as 1 with variance 2, and has the posterior N(1/2, 1/2).</summary>
    private static readonly double LogEvidence = 2 * LogDensity.Normal(1, 0, Math.Sqrt(2));

    private static readonly EstimateOptions Quick = new() { Threads = 1, Tolerance = 0.05 };

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("option|gradient|1|", null)]
    [InlineData("option|terms|2|", 2)]
    public void Priors_and_derived_values_come_from_the_worker(string option, int? observations)
    {
        var result = TestWorker.Describing(sandbox.Folder, Normals + option).Estimate(Quick);
        AssertIs(LogEvidence, result);
        Assert.Equal(observations, result.Observations);
        var draws = result.Posterior!;
        Assert.Equal(draws["x[1]"].Zip(draws["x[2]"], (first, second) => first + second), draws["sum"]);
    }

    [Fact]
    public void Results_are_in_the_worker_s_own_values()
    {
        var result = TestWorker.Describing(sandbox.Folder, Normals + "value-vector|twice|2|").Estimate(Quick);
        AssertIs(LogEvidence, result);
        var draws = result.Posterior!;
        Assert.Equal(["twice[1]", "twice[2]"], Assert.Single(result.Modes).Parameters.Select(value => value.Name));
        Assert.Equal(draws["twice[1]"].Zip(draws["twice[2]"], (first, second) => (first + second) / 2), draws["sum"]);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("mass|-1.5 0.01|1|", 1.5)]
    public void A_joint_density_is_integrated_as_it_stands(string mass, double truth) =>
        AssertIs(
            truth,
            TestWorker
                .Describing(sandbox.Folder, $"model|m|1|vector|x|2|option|joint|1|option|gradient|1|{mass}")
                .Estimate(Quick)
        );

    [Theory]
    [InlineData(Normals + "option|constraint|1|")]
    [InlineData("model|m|1|number|a|1|prior|Normal 0 1 Truncated 0 Infinity|1|number|b|1|prior|Normal 0 1|1|")]
    public void A_restricted_prior_totals_one(string entries) =>
        AssertIs(
            LogEvidence + Math.Log(StandardNormal.Below(Math.Sqrt(0.5)) / 0.5),
            TestWorker.Describing(sandbox.Folder, entries).Estimate(Quick)
        );

    [Theory]
    [InlineData("model|m|", "three strings")]
    [InlineData("number|a|1|prior|Normal 0 1|1|", "no entry \"model\"")]
    [InlineData("model|m|1|vector|a|-2|", "the length \"-2\"")]
    [InlineData("model|m|1|number|a|1|", "must give \"a\" a prior")]
    [InlineData("model|m|1|number|a|1|prior|Normal 0|1|", "unknown prior \"Normal 0\"")]
    [InlineData("model|m|1|number|a|1|prior|Normal 0 x|1|", "\"x\" in place of a number")]
    [InlineData("model|m|1|number|a|1|prior|Normal 0 -1|1|", "positive")]
    public void A_bad_description_is_refused(string entries, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<EvidenceException>(() => new Description(Encoding.UTF8.GetBytes(entries.Replace('|', '\0'))))
                .Message
        );

    private static void AssertIs(double truth, EvidenceResult result)
    {
        Assert.Equal(Verdict.Reliable, result.Verdict);
        Assert.Equal(truth, result.LogEvidence!.Value, 4 * result.StandardError!.Value);
    }
}
