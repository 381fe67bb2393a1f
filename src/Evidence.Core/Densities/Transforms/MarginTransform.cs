using MathNet.Numerics.LinearAlgebra;

namespace Evidence.Densities;

/// <summary>
/// Takes as coordinates the logarithms of the margins by which a linear constraint holds, such as the gaps between
/// ordered means. A normal has most of its mass outside a cone of many walls, and in these coordinates there are none.
/// </summary>
internal sealed class MarginTransform : CoordinateTransform
{
    /// <summary>Margins are linear, and independent of those before, to within this fraction.</summary>
    private const double Rounding = 1e-8;

    private readonly JointPrior prior;
    private readonly Parameter[] owners;
    private readonly int[] axes,
        places;

    // y = matrix × values + offsets, whose first rows are the margins, and the rest single values.
    private readonly Matrix<double> matrix,
        inverse;
    private readonly double[] offsets;
    private readonly double logDeterminant;

    private MarginTransform(JointPrior prior, Parameter[] owners, List<Vector<double>> rows, double[] offsets)
    {
        (this.prior, this.owners, this.offsets) = (prior, owners, offsets);
        axes = [.. prior.AxesOf(owners.Contains)];
        places = Array.ConvertAll(axes, prior.PlaceOf);
        matrix = CreateMatrix.DenseOfRowVectors(rows);
        inverse = matrix.Inverse();
        logDeterminant = matrix.QR().R.Diagonal().Sum(entry => Math.Log(Math.Abs(entry)));
    }

    public override object Identity => prior;

    /// <summary>
    /// Null unless the prior has margins, all linear in values that have continuous priors of their own.
    /// </summary>
    public static MarginTransform? Of(JointPrior prior)
    {
        if (prior.Margins is not { } margins)
            return null;
        // The first point is central, each of the next has one value moved, and the last has them all moved.
        Points values = prior.ToValues(prior.NearCentre()).Pick(new int[prior.Dimension + 2]);
        for (int axis = 0; axis < prior.Dimension; axis++)
            values.Row(axis + 1)[prior.PlaceOf(axis)] = --values.Row(values.Count - 1)[prior.PlaceOf(axis)];
        Close(prior.Parameters, values);
        Points changes = margins(values);
        double[] central = [.. changes[0]];
        changes = changes.Minus(central);
        Parameter[] owners =
        [
            .. Arrays
                .Where(prior.Dimension, axis => changes[axis + 1].ContainsAnyExcept(0))
                .Select(prior.OwnerOf)
                .Distinct(),
        ];
        bool IsLinear(double[] column) => Math.Abs(column[..^1].Sum() - column[^1]) <= Rounding * column.Sum(Math.Abs);
        if (!owners.All(IsContinuous) || !changes.Columns().All(IsLinear))
            return null;

        int[] axes = [.. prior.AxesOf(owners.Contains)];
        Vector<double> centre = CreateVector.Dense([.. axes.Select(axis => values[0][prior.PlaceOf(axis)])]);
        List<Vector<double>> rows = [];
        List<double> offsets = [];
        foreach ((double[] column, double margin) in changes.Columns().Zip(central))
            if (AddIfIndependent(CreateVector.Dense([.. axes.Select(axis => column[axis + 1])])))
                offsets.Add(-margin - rows[^1] * centre);
        foreach (Vector<double> unit in CreateMatrix.DenseIdentity<double>(axes.Length).EnumerateRows())
            AddIfIndependent(unit);
        return offsets.Count > 0 ? new(prior, owners, rows, [.. offsets]) : null;

        bool AddIfIndependent(Vector<double> row)
        {
            bool isNew =
                rows.Count < axes.Length
                && Math.Abs(CreateMatrix.DenseOfColumnVectors([.. rows, row]).QR().R[rows.Count, rows.Count])
                    > Rounding * row.L2Norm();
            if (isNew)
                rows.Add(row);
            return isNew;
        }
    }

    public override Points Forward(Points points, Span<double> logJacobians)
    {
        Points values = prior.ToValues(points),
            mapped = Times(matrix, values.PickColumns(places)),
            results = points.Copy();
        for (int i = 0; i < points.Count; i++)
        {
            Span<double> margins = mapped.Row(i)[..offsets.Length];
            Simd.AddScaled(margins, 1, offsets);
            Simd.Log(margins, margins);
            logJacobians[i] += logDeterminant - Simd.Sum(margins);
            foreach (Parameter owner in owners)
                logJacobians[i] +=
                    StandardNormal.LogDensity(points[i].Slice(owner.Axis, owner.Dimension))
                    - Parameter.LogDensity(owner.Prior, values[i].Slice(owner.Slot.Offset, owner.Slot.Length));
        }
        results.ScatterColumns(axes, mapped);
        return results;
    }

    public override Points Inverse(Points points)
    {
        Points mapped = points.PickColumns(axes),
            values = new(points.Count, prior.Layout.Length),
            results = points.Copy();
        for (int i = 0; i < points.Count; i++)
        {
            Span<double> margins = mapped.Row(i)[..offsets.Length];
            Simd.Exp(margins, 0, margins);
            Simd.AddScaled(margins, -1, offsets);
        }
        values.ScatterColumns(places, Times(inverse, mapped));
        Close(owners, values);
        for (int i = 0; i < points.Count; i++)
            foreach (Parameter owner in owners)
                Parameter.ToNormal(
                    owner.Prior,
                    values[i].Slice(owner.Slot.Offset, owner.Slot.Length),
                    results.Row(i).Slice(owner.Axis, owner.Dimension)
                );
        return results;
    }

    private static bool IsContinuous(Parameter parameter) =>
        parameter.HasOwnScalarPrior
        || parameter is { Dependent: null, Copies: 1, Prior.Family: DirichletFamily or MultivariateNormalFamily };

    /// <summary>Sets the last weight of each simplex to what the others leave.</summary>
    private static void Close(IEnumerable<Parameter> parameters, Points values)
    {
        foreach (Slot slot in parameters.Where(each => each.Prior.Family is DirichletFamily).Select(each => each.Slot))
            for (int i = 0; i < values.Count; i++)
                values.Row(i)[slot.Offset + slot.Length - 1] =
                    1 - Simd.Sum(values[i].Slice(slot.Offset, slot.Length - 1));
    }

    /// <summary>The library's matrices go column after column, so each point is a column.</summary>
    private static Points Times(Matrix<double> matrix, Points points) =>
        new(
            points.Dimension,
            (matrix * CreateMatrix.Dense(points.Dimension, points.Count, points.Values)).AsColumnMajorArray()
        );
}
