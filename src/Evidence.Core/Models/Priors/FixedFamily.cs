namespace Evidence.Models;

/// <summary>Argument: the value. It takes no coordinate, so nothing is integrated over.</summary>
internal sealed class FixedFamily : PriorFamily
{
    public static readonly FixedFamily Instance = new();

    public override int Dimension => 0;

    public override bool IsVector => false;

    public override string Describe(in Prior prior) => Call("Fixed", prior.First);

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values) =>
        values[0] = prior.First;

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal) { }

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values) => 0;

    public override PriorMap MapOf(PriorNodes prior) => _ => (Node[])[prior.First];
}
