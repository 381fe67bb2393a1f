using System.Buffers;
using System.Runtime.CompilerServices;

namespace Evidence.Models;

internal sealed partial class JointPrior
{
    /// <summary>
    /// A vector at least this long fills the vector lanes by itself. A shorter one is mapped across points.
    /// </summary>
    private const int LongVector = 16;

    /// <summary>Maps one parameter at some points. The way depends only on the parameter, so the bits do too.</summary>
    private static void MapBlock(Parameter parameter, Points normal, Points values, int start, int count)
    {
        switch (parameter)
        {
            case { Dependent: null, Prior.Family: ScalarFamily, Copies: < LongVector }:
                MapColumns(parameter, normal, values, start, count);
                break;
            case {
                Dependent: null,
                Prior.Family: DirichletFamily or MultivariateNormalFamily { Length: >= LongVector }
            }:
                MapTogether(parameter, (IBatchFamily)parameter.Prior.Family, normal, values, start, count);
                break;
            case { Dependent: not null, Elements: not null }:
                MapElements(parameter, normal, values, start, count);
                break;
            case { Dependent: not null, Prior.Family: WideFamily, Copies: < LongVector }:
                MapDependentColumns(parameter, normal, values, start, count);
                break;
            default:
                MapRows(parameter, normal, values, start, count);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void MapColumns(Parameter parameter, Points normal, Points values, int start, int count)
    {
        Span<double> from = stackalloc double[count],
            to = stackalloc double[count];
        Prior prior = parameter.Prior;
        for (int copy = 0; copy < parameter.Copies; copy++)
        {
            normal.ReadColumn(parameter.Axis + copy, start, from);
            prior.Family.FromNormal(prior, from, to);
            values.WriteColumn(parameter.Slot.Offset + copy, start, to);
        }
    }

    private static void MapDependentColumns(Parameter parameter, Points normal, Points values, int start, int count)
    {
        Prior[] priors = new Prior[count];
        for (int i = 0; i < count; i++)
            priors[i] = parameter.PriorAt(values.Values, (start + i) * values.Dimension);
        Span<double> from = stackalloc double[count],
            to = stackalloc double[count];
        for (int copy = 0; copy < parameter.Copies; copy++)
        {
            normal.ReadColumn(parameter.Axis + copy, start, from);
            ElementsFamily.FromNormal(priors, from, to);
            values.WriteColumn(parameter.Slot.Offset + copy, start, to);
        }
    }

    private static void MapTogether(
        Parameter parameter,
        IBatchFamily family,
        Points normal,
        Points values,
        int start,
        int count
    )
    {
        int length = parameter.Slot.Length;
        Points vectors = new(count * parameter.Copies, parameter.Prior.Family.Dimension);
        for (int i = 0; i < count; i++)
            normal[start + i]
                .Slice(parameter.Axis, parameter.Dimension)
                .CopyTo(vectors.Values.AsSpan(i * parameter.Dimension));
        double[] mapped = family.FromNormal(vectors).Values;
        for (int i = 0; i < count; i++)
            mapped.AsSpan(i * length, length).CopyTo(values.Row(start + i)[parameter.Slot.Offset..]);
    }

    private static void MapElements(Parameter parameter, Points normal, Points values, int start, int count)
    {
        Prior[] priors = ArrayPool<Prior>.Shared.Rent(parameter.Dimension);
        Span<Prior> elements = priors.AsSpan(0, parameter.Dimension);
        for (int i = start; i < start + count; i++)
        {
            parameter.ElementsAt(values.Values, i * values.Dimension, elements);
            ElementsFamily.FromNormal(elements, normal[i][parameter.Axis..], values.Row(i)[parameter.Slot.Offset..]);
        }
        ArrayPool<Prior>.Shared.Return(priors);
    }

    [MethodImpl(Simd.Hot)]
    private static void MapRows(Parameter parameter, Points normal, Points values, int start, int count)
    {
        for (int i = start; i < start + count; i++)
        {
            Prior prior = parameter.PriorAt(values.Values, i * values.Dimension);
            PriorFamily family = prior.Family;
            ReadOnlySpan<double> from = normal[i].Slice(parameter.Axis, parameter.Dimension);
            Span<double> to = values.Row(i).Slice(parameter.Slot.Offset, parameter.Slot.Length);
            // A scalar family maps all its copies in one call.
            (int axes, int length) =
                family is ScalarFamily ? (from.Length, to.Length) : (family.Dimension, family.Length);
            for (int copy = 0; copy * length < to.Length; copy++)
                family.FromNormal(prior, from.Slice(copy * axes, axes), to.Slice(copy * length, length));
        }
    }
}
