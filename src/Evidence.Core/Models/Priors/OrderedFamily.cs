using MathNet.Numerics;

namespace Evidence.Models;

/// <summary>
/// The sorted values of n draws of a prior, of density n! Π f. Given the value before it, the next is the least of the
/// m draws that remain, so its upper tail is that one's times U^(1/m) for a uniform U (Rényi's representation).
/// </summary>
/// <param name="each">The prior of one draw.</param>
/// <param name="count">n; null until a parameter gives its length.</param>
internal sealed class OrderedFamily(Prior each, int? count = null) : PriorFamily
{
    public Prior Each => each;

    public override int Length => count ?? 1;

    public override bool HasInnerBounds => true;

    public static Prior Create(Prior each) =>
        each.Family is ScalarFamily { IsDiscrete: false, IsImproper: false }
            ? new(new OrderedFamily(each))
            : throw new EvidenceException(
                $"Prior.{each} cannot be ordered: that needs a proper, continuous prior of one number."
            );

    /// <summary>An ordered prior with this many values. Any other prior is left as it is.</summary>
    public static Prior Sized(Prior prior, int length) =>
        prior.Family is OrderedFamily ordered ? ordered.WithLength(length) : prior;

    /// <summary>The map of the sorted values, from that of one draw.</summary>
    public static PriorMap Sorting(PriorMap each, int length) =>
        coordinate =>
        {
            Node[] values = new Node[length];
            Node logAbove = 0;
            for (int i = 0; i < length; i++)
            {
                logAbove += Special.NormalLogBelow.Of(-coordinate(null)) / (length - i);
                values[i] = each(_ => Special.NormalOfLogAbove.Of(logAbove))[0];
            }
            return values;
        };

    protected override Prior[] Parts => [each];

    public override string Describe(in Prior prior) => $"{(count is null ? "" : $"{count} × ")}{each}.Ordered()";

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        const int LongestOnStack = 256;
        Span<double> sorted = Length <= LongestOnStack ? stackalloc double[Length] : new double[Length];
        double logAbove = 0;
        for (int i = 0; i < Length; i++)
        {
            logAbove += StandardNormal.LogBelow(-normal[i]) / (Length - i);
            sorted[i] = -NormalQuantile.OfLog(Math.Min(logAbove, -ScalarFamily.Smallest));
        }
        each.Family.FromNormal(each, sorted, values[..Length]);

        // Rounding within a map must not undo the order of two values that all but meet.
        for (int i = 1; i < Length; i++)
            values[i] = Math.Max(values[i], values[i - 1]);
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        double before = 0;
        for (int i = 0; i < Length; i++)
        {
            double logAbove = StandardNormal.LogBelow(-each.ToNormal(values[i]));
            normal[i] = -NormalQuantile.OfLog(Math.Min(logAbove - before, 0) * (Length - i));
            before = logAbove;
        }
    }

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        for (int i = 1; i < Length; i++)
            if (values[i] < values[i - 1])
                return double.NegativeInfinity;
        return SpecialFunctions.FactorialLn(Length) + each.Family.LogDensity(each, values);
    }

    /// <summary>Without a length it is the map of one draw, which is sorted once the length is known.</summary>
    public override PriorMap MapOf(PriorNodes prior) =>
        count is int length ? Sorting(PriorMaps.Of(each), length) : PriorMaps.Of(each);

    private Prior WithLength(int length) => new(new OrderedFamily(each, Math.Max(length, 1)));
}
