namespace Evidence;

/// <summary>One derived quantity at each point of a batch: a row of values for each point.</summary>
internal sealed record DerivedValues(string Name, bool IsVector, Points Values)
{
    /// <summary>What stands in brackets after the name, for each value; null to count them.</summary>
    public IReadOnlyList<string>? Labels { get; init; }
}

/// <summary>Works out derived quantities at many points at once.</summary>
/// <param name="Name">The quantity's name; null if the names come with the values.</param>
/// <param name="At">It is called once for each result, with all the draws, after the run and on its thread.</param>
internal sealed record Derivation(string? Name, Func<PointBatch, IReadOnlyList<DerivedValues>> At);

public sealed partial class Model
{
    /// <summary>
    /// Adds a function of the parameters, whose posterior is summarised, saved and plotted as a parameter's is. It is
    /// called at the posterior draws after the run, and has no effect on ln Z.
    /// </summary>
    public Model Derived(string name, Func<Point, double> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        return Capturing(value).Derived(name, isVector: false, point => [value(point)]);
    }

    /// <summary>The same for a vector, which must have one length at every point.</summary>
    public Model Derived(string name, Func<Point, IEnumerable<double>> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Capturing(values).Derived(name, isVector: true, point => [.. values(point)]);
    }

    /// <summary>The same with a label for each value, which results show as name[label].</summary>
    public Model Derived(string name, IEnumerable<string> labels, Func<Point, IEnumerable<double>> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        string[] names = [.. labels];
        return Capturing(values).Derived(name, isVector: true, Checked, names);

        double[] Checked(Point point) =>
            values(point).ToArray() is var all && all.Length == names.Length
                ? all
                : throw new EvidenceException($"It has {names.Length} labels, but {all.Length} values.");
    }

    internal Model With(Derivation derivation) => new(Parts with { Derivations = [.. Parts.Derivations, derivation] });

    private Model Derived(string name, bool isVector, Func<Point, double[]> values, string[]? labels = null)
    {
        if (string.IsNullOrWhiteSpace(name))
            throw new EvidenceException("A derived quantity needs a name.");
        if (Prior.Layout.Slots.Any(slot => slot.Name == name) || Parts.Derivations.Any(other => other.Name == name))
            throw new EvidenceException($"The name \"{name}\" is declared twice.");
        return With(new Derivation(name, batch => [new(name, isVector, AtEach(batch, values)) { Labels = labels }]));
    }

    private static Points AtEach(PointBatch batch, Func<Point, double[]> values)
    {
        Points? rows = null;
        for (int i = 0; i < batch.Count; i++)
        {
            try
            {
                double[] row = values(batch[i]);
                rows ??= new(batch.Count, row.Length);
                if (row.Length != rows.Dimension)
                    throw new EvidenceException($"Its length was {rows.Dimension}, and then {row.Length}.");
                row.CopyTo(rows.Row(i));
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                throw new EvidenceException($"{error.Message} The point was {batch[i].Abridged()}.", error);
            }
        }
        return rows ?? new(0, 0);
    }
}
