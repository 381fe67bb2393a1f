namespace Evidence.Structure;

/// <summary>
/// The prior of some of a model's values, which depends on none of the others. Each keeps its name and its normal
/// coordinate. The user's functions still see a whole point, with the others at some central values.
/// </summary>
internal sealed class OuterPrior
{
    private readonly int[] places;
    private readonly double[] centre;

    public OuterPrior(JointPrior whole, int[] places)
    {
        (this.places, centre) = (places, whole.Central());
        HashSet<int> kept = [.. places];
        List<int> axes = [];
        foreach (Parameter parameter in whole.Parameters)
        {
            int[] own = [.. parameter.Places.Where(kept.Contains)];
            if (own.Length > 0 && own.Length == parameter.Slot.Length)
            {
                Prior = Added(parameter);
                axes.AddRange(Enumerable.Range(parameter.Axis, parameter.Dimension));
                continue;
            }
            foreach (int element in own.Select(place => place - parameter.Slot.Offset))
            {
                Prior = Added(parameter, element);
                axes.Add(parameter.Axis + element);
            }
        }
        Axes = [.. axes];
    }

    public JointPrior Prior { get; } = JointPrior.Empty;

    /// <summary>Where its coordinates lie among those of the whole model.</summary>
    public int[] Axes { get; }

    /// <summary>A fresh copy of the central values of the whole model.</summary>
    public double[] Centre => [.. centre];

    /// <summary>A point of the whole model, as far as a layout goes, from one of these values.</summary>
    public Point Whole(Point outer, Layout layout) => new(layout, ValuesAt(outer, layout.Length), 0);

    private double[] ValuesAt(Point outer, int length)
    {
        double[] values = new double[length];
        Array.Copy(centre, values, length);
        for (int i = 0; i < outer.Count && places[i] < length; i++)
            values[places[i]] = outer[i];
        return values;
    }

    private JointPrior Added(Parameter parameter)
    {
        (string name, _, int length, bool isVector) = parameter.Slot;
        Layout earlier = parameter.Earlier;
        return parameter switch
        {
            { Elements: { } elements } => Prior.Add(name, length, (point, i) => elements(Whole(point, earlier), i)),
            { Sequence: { } next } => Prior.Add(name, length, (point, i, before) =>
                next(Whole(point, earlier), i, before)
            ),
            { Dependent: { } prior } => Prior.Add(name, isVector ? length : null, point =>
                prior(Whole(point, earlier))
            ),
            _ => Prior.Add(name, isVector ? length : null, parameter.Prior),
        };
    }

    private JointPrior Added(Parameter parameter, int element)
    {
        (string name, int offset, Layout earlier) = (
            $"{parameter.Name}[{element + 1}]",
            parameter.Slot.Offset,
            parameter.Earlier
        );
        return parameter switch
        {
            { Elements: { } elements } => Prior.Add(name, null, point => elements(Whole(point, earlier), element)),
            { Sequence: { } next } => Prior.Add(name, null, point =>
                next(Whole(point, earlier), element, ValuesAt(point, offset + element).AsSpan(offset))
            ),
            { Dependent: { } prior } => Prior.Add(name, null, point => prior(Whole(point, earlier))),
            _ => Prior.Add(name, null, parameter.Prior),
        };
    }
}
