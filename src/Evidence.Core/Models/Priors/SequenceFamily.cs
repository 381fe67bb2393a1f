using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>
/// A vector whose elements each have a prior given the elements before, at one point of the parameters.
/// </summary>
internal sealed class SequenceFamily(string name, int length, ElementPrior element, Point earlier) : PriorFamily
{
    public override int Length => length;

    public override string Describe(in Prior prior) => $"a sequence of {length}";

    [MethodImpl(Simd.Hot)]
    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        int i = 0;
        try
        {
            for (; i < length; i++)
            {
                Prior next = element(earlier, i, values[..i]);
                ElementsFamily.Require(next);
                values[i] = next.Family is NormalFamily plain
                    ? plain.FromNormal(next, normal[i])
                    : next.FromNormal(normal[i]);
            }
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw Failure(i, error);
        }
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        normal[..length].Fill(double.NaN);
        for (int i = 0; i < length && (i == 0 || double.IsFinite(normal[i - 1])); i++)
            normal[i] = PriorOf(values[..i]).ToNormal(values[i]);
    }

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        double total = 0;
        for (int i = 0; i < length && total > double.NegativeInfinity; i++)
            total += PriorOf(values[..i]).LogDensity(values[i]);
        return total;
    }

    private Prior PriorOf(ReadOnlySpan<double> before)
    {
        try
        {
            Prior next = element(earlier, before.Length, before);
            ElementsFamily.Require(next);
            return next;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw Failure(before.Length, error);
        }
    }

    private EvidenceException Failure(int index, Exception error) =>
        new(
            $"The prior of \"{name}\" failed for element {index}, counted from 0: {error.Message}"
                + (error is IndexOutOfRangeException ? $" Only the {index} elements before it can be read." : ""),
            error
        );
}
