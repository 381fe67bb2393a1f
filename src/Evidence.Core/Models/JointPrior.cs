namespace Evidence.Models;

/// <summary>
/// The prior of all of a model's parameters: the map between normal coordinates and the user's values.
/// </summary>
internal sealed partial class JointPrior
{
    public static readonly JointPrior Empty = new([], Layout.Empty);

    /// <summary>
    /// A block of work maps about this many values, in whole packs of points and at most this many points.
    /// </summary>
    private const int BlockValues = 4096,
        LargestBlock = 256;

    private readonly Parameter[] parameters;
    private readonly Lazy<TracedPriors> traced;

    private JointPrior(Parameter[] parameters, Layout layout)
    {
        this.parameters = parameters;
        traced = new(() => new(this));
        Layout = layout;
        Dimension = parameters.Length == 0 ? 0 : parameters[^1].Axis + parameters[^1].Dimension;
        Improper = Array.FindAll(parameters, parameter => parameter.Prior.Family.IsImproper);
        StandIns = Array.FindAll(parameters, parameter => parameter.Prior.Family.IsStandIn);
    }

    public Layout Layout { get; }

    /// <summary>The number of normal coordinates: one fewer than the values for each Dirichlet.</summary>
    public int Dimension { get; }

    public IReadOnlyList<Parameter> Parameters => parameters;

    public IReadOnlyList<Parameter> Improper { get; }

    /// <summary>The improper parameters, or all those of a joint density.</summary>
    public IReadOnlyList<Parameter> StandIns { get; }

    /// <summary>
    /// Where a constraint allows little of it, the margins at some values, which are positive outside.
    /// </summary>
    public Func<Points, Points>? Margins { get; private init; }

    private int Block => Math.Clamp(BlockValues / (Dimension + 1) / Pack.Width * Pack.Width, Pack.Width, LargestBlock);

    /// <summary>The maps as a graph, traced when first wanted.</summary>
    public TracedPriors Traced => traced.Value;

    /// <summary>The name of the value that a coordinate chiefly sets.</summary>
    public string NameOfAxis(int axis) => Layout.ValueNames()[PlaceOf(axis)];

    /// <summary>
    /// The parameters whose coordinates are all among these, and the elements of others that have one each.
    /// </summary>
    public string[] NamesOf(IEnumerable<int> axes)
    {
        HashSet<int> all = [.. axes];
        return
        [
            .. parameters.SelectMany(parameter =>
            {
                int[] own = Arrays.Where(parameter.Dimension, i => all.Contains(parameter.Axis + i));
                return own.Length == 0 ? []
                    : own.Length == parameter.Dimension ? [parameter.Name]
                    : parameter.Prior.Family is ScalarFamily or ElementsFamily or SequenceFamily
                        ? own.Select(i => $"{parameter.Name}[{i + 1}]")
                    : [];
            }),
        ];
    }

    /// <summary>The coordinates of the parameters that pass a test.</summary>
    public IEnumerable<int> AxesOf(Func<Parameter, bool> test) =>
        parameters.Where(test).SelectMany(parameter => Enumerable.Range(parameter.Axis, parameter.Dimension));

    /// <summary>The coordinates of the angles whose priors have mass where their two ends meet.</summary>
    public IEnumerable<int> PeriodicAxes() =>
        CircularAxes()
            .Where(axis => OwnerOf(axis).Prior is not { Family: VonMisesFamily, Second: > VonMisesFamily.MostDiffuse });

    /// <summary>The coordinates of the parameters that were declared to lie on a circle.</summary>
    public IEnumerable<int> CircularAxes() =>
        AxesOf(parameter =>
            parameter.Dependent is null && parameter.Prior.Family.CircleOf(parameter.Prior) is not null
        );

    /// <summary>The ranges of some circular or uniform coordinates as circles, by the places of their values.</summary>
    public Dictionary<int, Circle> CirclesOf(IEnumerable<int> axes) => axes.ToDictionary(PlaceOf, axis =>
        {
            Prior prior = OwnerOf(axis).Prior;
            return prior.Family.CircleOf(prior) ?? new(prior.First, prior.Second);
        });

    /// <summary>The coordinates whose priors are uniform, and which may therefore be angles.</summary>
    public IEnumerable<int> UniformAxes() =>
        AxesOf(parameter => parameter is { Dependent: null, Prior.Family: UniformFamily });

    public JointPrior Add(string name, int? length, Prior prior) => Add(name, length, prior, null);

    public JointPrior Add(string name, int? length, Func<Point, Prior> dependent)
    {
        // One call tells the prior's shape.
        Prior prior = Parameter.Call(name, dependent, new Point(Layout.AsEarlier(), Central(), 0));
        return prior.Family.IsImproper
            ? throw new EvidenceException(
                $"The prior of \"{name}\" is improper, so it cannot be a function of other parameters."
            )
            : Add(name, length, prior, dependent);
    }

    public JointPrior Add(string name, int length, Func<Point, int, Prior> elements)
    {
        Limits.RequireRoom(name, (long)Layout.Length + length);
        JointPrior whole = Add(name, null, earlier =>
        {
            Prior[] priors = new Prior[length];
            for (int i = 0; i < length; i++)
                priors[i] = elements(earlier, i);
            return new(new ElementsFamily(priors));
        });
        return new([.. parameters, whole.parameters[^1] with { Elements = elements }], whole.Layout);
    }

    public JointPrior Add(string name, int length, ElementPrior element)
    {
        JointPrior whole = Add(name, null, earlier => new(new SequenceFamily(name, length, element, earlier)));
        _ = whole.Central();
        return new([.. parameters, whole.parameters[^1] with { Sequence = element }], whole.Layout);
    }

    /// <summary>The same parameters, with other priors of the same shapes.</summary>
    public JointPrior With(Converter<Parameter, Parameter> change) =>
        new(Array.ConvertAll(parameters, change), Layout) { Margins = Margins };

    public JointPrior Within(Func<Points, Points> margins) => new(parameters, Layout) { Margins = margins };

    public JointPrior Showing(Func<double[], string> shown) => new(parameters, Layout.Showing(shown));

    public Points ToValues(Points normal, IScheduler? scheduler = null)
    {
        Points values = new(normal.Count, Layout.Length);
        (scheduler ?? SerialScheduler.Instance).Ranges(normal.Count, Block, (start, count) =>
        {
            foreach (Parameter parameter in parameters)
                MapBlock(parameter, normal, values, start, count);
        });
        return values;
    }

    /// <summary>
    /// A point outside the support gets a coordinate that is not finite; the coordinates of later parameters are then
    /// NaN.
    /// </summary>
    public Points ToNormal(Points values, IScheduler? scheduler = null)
    {
        Points normal = new(values.Count, Dimension, Arrays.Filled(values.Count * Dimension, double.NaN));
        (scheduler ?? SerialScheduler.Instance).Ranges(values.Count, Block, (start, count) =>
        {
            for (int i = start; i < start + count; i++)
                ToNormal(values, i, normal.Row(i));
        });
        return normal;
    }

    /// <summary>ln of the prior density of one point, on the user's scale.</summary>
    public double LogDensity(Points values, int index)
    {
        double total = 0;
        foreach (Parameter parameter in parameters)
        {
            Prior prior = parameter.PriorAt(values.Values, index * values.Dimension);
            total += Parameter.LogDensity(prior, values[index].Slice(parameter.Slot.Offset, parameter.Slot.Length));
            if (double.IsNegativeInfinity(total))
                break;
        }
        return total;
    }

    /// <summary>ln of the improper priors' densities over those of their stand-ins; 0 for a proper model.</summary>
    public double LogImproperFactor(ReadOnlySpan<double> normal)
    {
        double total = 0;
        for (int i = 0; i < StandIns.Count; i++)
        {
            Parameter parameter = StandIns[i];
            foreach (double coordinate in normal.Slice(parameter.Axis, parameter.Copies))
                total += parameter.Prior.Scalar.LogImproperFactor(parameter.Prior, coordinate);
        }
        return total;
    }

    /// <summary>
    /// The coordinates of a central point. It avoids 0 and ties, where |x| or x − y would be no valid scale.
    /// </summary>
    public Points NearCentre()
    {
        Points central = new(1, Dimension);
        for (int axis = 0; axis < Dimension; axis++)
            central.Values[axis] = 0.1 + 0.2 * axis / Dimension;
        return central;
    }

    /// <summary>The values of that point.</summary>
    public double[] Central() => ToValues(NearCentre()).Values;

    public Parameter OwnerOf(int axis) => parameters.First(parameter => axis < parameter.Axis + parameter.Dimension);

    public Parameter OwnerOfPlace(int place) =>
        parameters.First(parameter => place < parameter.Slot.Offset + parameter.Slot.Length);

    /// <summary>The coordinate of a value that has one of its own.</summary>
    public int AxisOf(int place) => OwnerOfPlace(place).Axis + place - OwnerOfPlace(place).Slot.Offset;

    public int PlaceOf(int axis) => OwnerOf(axis).Slot.Offset + axis - OwnerOf(axis).Axis;

    private JointPrior Add(string name, int? length, Prior prior, Func<Point, Prior>? dependent)
    {
        if (prior.Family is OrderedFamily && length is null)
            throw new EvidenceException(
                $"The ordered prior of \"{name}\" needs a length: write .Parameter(\"{name}\", count, prior.Ordered())."
            );
        prior = OrderedFamily.Sized(prior, length ?? 1);
        int each = prior.Family.Length,
            total = length ?? each;
        if (total < 0)
            throw new EvidenceException($"The length of \"{name}\" cannot be negative, but is {total}.");
        if (total % each != 0)
            throw new EvidenceException(
                $"The length of \"{name}\" is {total}, but its prior gives {each} values at a time."
            );
        Limits.RequireRoom(name, (long)Layout.Length + total);
        Layout layout = Layout.Add(name, total, isVector: length is not null || prior.Family.IsVector);
        if (dependent is null)
            prior = prior.Family.ForManyDraws(prior);
        return new(
            [.. parameters, new(layout.Slots[^1], Dimension, total / each, prior, dependent, Layout.AsEarlier())],
            layout
        );
    }

    private void ToNormal(Points values, int index, Span<double> normal)
    {
        foreach (Parameter parameter in parameters)
        {
            Prior prior = parameter.PriorAt(values.Values, index * values.Dimension);
            Span<double> to = normal.Slice(parameter.Axis, parameter.Dimension);
            Parameter.ToNormal(prior, values[index].Slice(parameter.Slot.Offset, parameter.Slot.Length), to);
            if (!double.IsFinite(Simd.Sum(to)))
                return;
        }
    }
}
