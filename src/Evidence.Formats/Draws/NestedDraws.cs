using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>A nested run as weighted posterior draws, for an estimate that calls the model.</summary>
internal static class NestedDraws
{
    /// <summary>Points of less than this fraction of the mean weight are not worth a likelihood call.</summary>
    private const double NegligibleWeight = 1e-6;

    /// <summary>The draws hold the values of the model's free parameters, in its order.</summary>
    public static PosteriorRun Of(NestedRun run, DataFile file, Model model)
    {
        string[] own = ParameterColumns.FreeNames(model),
            all = model.Prior.Layout.ValueNames();
        bool isByPlace =
            run.Names.SequenceEqual(NestedRuns.Unnamed(run.Names.Length)) && own.Length <= run.Names.Length;
        bool holdsFixed =
            isByPlace && all.Length <= run.Names.Length && ParameterColumns.MayHoldFixed(model, run.Values.Column);
        int[] columns =
            holdsFixed ? model.Prior.FreePlaces()
            : isByPlace ? Arrays.Indices(own.Length)
            : ParameterColumns.Of(model, file, run.Names);
        Weights weights = run.Weights;
        if (!double.IsFinite(LogSpace.Sum(weights.LogValues)))
            throw file.Refusal("no point has a positive likelihood.");
        double[] normalised = weights.Shares();
        int[] rows = Arrays.Where(normalised.Length, row => normalised[row] > NegligibleWeight / normalised.Length);
        Points values = run.Values.PickColumns(columns);
        SuppliedDraws draws = new(
            places => values.Pick(places),
            rows,
            new int[rows.Length],
            Arrays.Pick(weights.LogValues, rows),
            new double[rows.Length],
            IsSequence: false
        );
        Finding[] placed = isByPlace ? [ChainFiles.UnnamedColumns(holdsFixed ? all : own)] : [];
        return new(run.Name, [.. run.Findings, .. placed], own, values, draws)
        {
            Printed = run.Printed,
            // The sampler may have renormalised the prior by any amount.
            PrintedExcess = run.PriorKept is null ? double.PositiveInfinity : run.PrintedExcess,
        };
    }
}
