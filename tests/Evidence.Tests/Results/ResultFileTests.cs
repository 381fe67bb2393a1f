using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Tests.Results;

public class ResultFileTests
{
    private static readonly string Sample = Path.Combine(
        AppContext.BaseDirectory,
        "Results",
        "Samples",
        "schema-1.json"
    );

    [Fact]
    public void The_kept_sample_is_read_and_written_back_unchanged()
    {
        var result = ResultFile.Load(Sample);
        Assert.Equal(
            (-12.25, 0.0125, Verdict.Suspect, 7),
            (result.LogEvidence, result.StandardError, result.Verdict, result.Seed)
        );
        Assert.Equal(File.ReadAllText(Sample).ReplaceLineEndings("\n"), result.ToJson() + "\n");
    }

    [Fact]
    public void A_saved_result_keeps_every_bit_and_any_name()
    {
        var path = Path.GetTempFileName();
        var result = new EvidenceResult("\"é\"\n\e[2J", "auto", new(-0.1 - 0.2, 1e-300), []) { Seed = long.MinValue };
        result.Save(path);
        result.Save(path);
        var read = ResultFile.Load(path);
        File.Delete(path);
        Assert.Equal(
            (result.Model, result.Estimate, result.Seed, Verdict.Reliable),
            (read.Model, read.Estimate, read.Seed, read.Verdict)
        );
        Assert.DoesNotContain('\e', ResultText.Of(read));
    }

    [Theory]
    [InlineData("reliable", "0.1", Verdict.Reliable)]
    [InlineData("reliable", "null", Verdict.Approximate)]
    [InlineData("suspect", "0.1", Verdict.Suspect)]
    [InlineData("failed", "0.1", Verdict.Failed)]
    public void Reading_never_improves_a_verdict(string word, string error, Verdict expected) =>
        Assert.Equal(
            expected,
            new ResultReader("a.json")
                .Read(
                    $$"""{"schema": 1, "model": "a", "method": "b", "logEvidence": -1, """
                        + $$""" "standardError": {{error}}, "verdict": "{{word}}", "later": 1}"""
                )[0]
                .Verdict
        );

    [Theory]
    [InlineData("\"schema\": 1", "\"schema\": 2", "schema 2")]
    [InlineData("-12.25", "\"-12.25\"", "logEvidence")]
    [InlineData("-12.25", "null", "logEvidence")]
    [InlineData("-12.25", "1e999", "not finite")]
    [InlineData("-12.25", "NaN", "line 5")]
    [InlineData("0.0125", "-1", "negative")]
    [InlineData("\"suspect\"", "\"fine\"", "not a verdict")]
    [InlineData("\"line\"", "\"\\ud800\"", "\"model\" is not valid at line 3")]
    [InlineData("\"findings\": [", "\"findings\": [null,", "null")]
    [InlineData("\"seed\"", "\"evaluations\"", "evaluations")]
    public void A_spoilt_result_is_refused_by_name(string good, string bad, string reason) =>
        Check.Refused(
            () => new ResultReader("a.json").Read(File.ReadAllText(Sample).Replace(good, bad)),
            "a.json",
            reason
        );

    [Theory]
    [InlineData(-16.20791, 0.0058, "-16.2079 ± 0.0058")]
    [InlineData(-1234.567, 12.3, "-1235 ± 12")]
    [InlineData(-3.5, 0.0, "-3.500000 ± 0")]
    [InlineData(-3.5, 2.34e-12, "-3.500000 ± 2.3e-12")]
    [InlineData(-0.0001, 0.25, "0.00 ± 0.25")]
    [InlineData(-16.20791, null, "-16.21")]
    public void A_value_is_shown_to_the_second_digit_of_its_error(double value, double? error, string text) =>
        Assert.Equal(text, Format.WithError(value, error));
}
