namespace Evidence.Tests;

public class AutoTests
{
    [Fact]
    public void Finds_the_evidence_of_bod() => Check.Reliable(Known.BodLogEvidence, Known.Bod.Estimate());

    [Fact]
    public void Finds_the_evidence_of_normal_means()
    {
        var (model, truth) = Known.NormalMeans(6);
        Check.Reliable(truth, model.Estimate());
    }
}
