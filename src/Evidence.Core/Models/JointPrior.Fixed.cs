namespace Evidence.Models;

// A fixed parameter has values but no coordinate, so other samplers do not save it.
internal sealed partial class JointPrior
{
    /// <summary>The parameters that are not fixed.</summary>
    public IEnumerable<Slot> FreeSlots => parameters.Where(each => !each.IsFixed).Select(each => each.Slot);

    /// <summary>The places of their values in a point.</summary>
    public int[] FreePlaces() => [.. parameters.Where(each => !each.IsFixed).SelectMany(each => each.Places)];

    /// <summary>Whole points, from the values of the free parameters.</summary>
    public Points WithFixed(Points free)
    {
        if (free.Dimension == Layout.Length)
            return free;
        Points values = new(free.Count, Layout.Length);
        foreach ((int column, int place) in FreePlaces().Index())
            values.WriteColumn(place, 0, free.Column(column));
        foreach (Parameter parameter in parameters.Where(each => each.IsFixed))
        {
            (_, int offset, int length, _) = parameter.Slot;
            for (int i = 0; i < values.Count; i++)
                values.Row(i).Slice(offset, length).Fill(FixedValue(parameter, values, i));
        }
        return values;
    }

    /// <summary>
    /// A function of earlier values may fail where those are impossible, and such a draw is then left out. Where they
    /// are possible, the map to normal coordinates raises the error.
    /// </summary>
    private static double FixedValue(Parameter parameter, Points values, int index)
    {
        try
        {
            return parameter.PriorAt(values.Values, index * values.Dimension).First;
        }
        catch (EvidenceException)
        {
            return double.NaN;
        }
    }
}
