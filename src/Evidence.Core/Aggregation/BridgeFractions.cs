using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Aggregation;

/// <summary>ln of each density's fraction of the mixture N₁q₁ + N₂rq₂ at each draw. The pivot is ln(rN₂/N₁).</summary>
internal readonly record struct BridgeFractions(Series AtTarget, Series AtProposal, double Pivot)
{
    public double[] TargetFractionAtTarget => Fractions(AtTarget, 1);

    public double[] TargetFractionAtProposal => Fractions(AtProposal, 1);

    public double[] ProposalFractionAtTarget => Fractions(AtTarget, -1);

    public double[] ProposalFractionAtProposal => Fractions(AtProposal, -1);

    /// <summary>At an estimate ln r, with each target draw counted as this part of an independent one.</summary>
    public static BridgeFractions At(double logRatio, Series atTarget, Series atProposal, double efficiency) =>
        new(atTarget, atProposal, logRatio - Math.Log(efficiency * atTarget.Count / atProposal.Count));

    private double[] Fractions(Series logRatios, double sign)
    {
        double[] results = new double[logRatios.Count];
        Simd.Map(logRatios.Values, results, new LogLogistic(Pivot, sign));
        return results;
    }

    private readonly struct LogLogistic(double pivot, double sign) : ILaneFunction
    {
        [MethodImpl(Simd.Inline)]
        public Vector<double> Apply(Vector<double> value)
        {
            Vector<double> odds = sign * (value - new Vector<double>(pivot));
            return Vector.Min(odds, Vector<double>.Zero) - Vector.Log(Vector<double>.One + Simd.Exp(-Vector.Abs(odds)));
        }
    }
}
