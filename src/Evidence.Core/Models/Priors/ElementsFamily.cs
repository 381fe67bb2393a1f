using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>A vector of independent values, each with a prior of its own.</summary>
internal sealed class ElementsFamily : PriorFamily
{
    private readonly Prior[] elements;

    public ElementsFamily(Prior[] elements)
    {
        foreach (Prior element in elements)
            Require(element);
        this.elements = elements;
    }

    public override int Length => elements.Length;

    /// <summary>Refuses a prior that an element cannot have.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Require(in Prior element)
    {
        if (element.Family is not (NormalFamily or ScalarFamily { IsDiscrete: false, IsImproper: false }))
            throw new EvidenceException("Each element needs a proper, continuous prior of one number.");
    }

    /// <summary>Maps each coordinate by its own prior, and neighbours of one iterative family together.</summary>
    [MethodImpl(Simd.Hot)]
    public static void FromNormal(ReadOnlySpan<Prior> priors, ReadOnlySpan<double> normal, Span<double> values)
    {
        for (int start = 0, end = 1; start < priors.Length; start = end++)
        {
            PriorFamily family = priors[start].Family;
            if (family is NormalFamily plain)
                values[start] = plain.FromNormal(priors[start], normal[start]);
            else if (family is WideFamily wide)
            {
                while (end < Math.Min(start + Wide.Count, priors.Length) && priors[end].Family == wide)
                    end++;
                PriorLanes lanes = PriorLanes.Of(priors[start..end]);
                wide.FromNormal(lanes, Wide.Load(normal[start..end])).Store(values[start..end]);
            }
            else
                values[start] = priors[start].FromNormal(normal[start]);
        }
    }

    protected override Prior[] Parts => elements;

    public override string Describe(in Prior prior) => $"[{string.Join(", ", elements)}]";

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values) =>
        FromNormal(elements, normal, values);

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        for (int i = 0; i < Length; i++)
            normal[i] = elements[i].ToNormal(values[i]);
    }

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        double total = 0;
        for (int i = 0; i < Length; i++)
            total += elements[i].LogDensity(values[i]);
        return total;
    }

    public override PriorMap MapOf(PriorNodes prior) =>
        coordinate => [.. elements.SelectMany(element => PriorMaps.Of(element)(coordinate))];
}
