namespace Evidence.Foreign;

/// <summary>Makes a model of what a worker describes, whose functions are requests to it.</summary>
internal sealed class DescribedModel
{
    private readonly Description description;
    private readonly Signature signature;
    private readonly ExternalFunction function;
    private Tuple<double[], Points>? latest;

    private DescribedModel(IWorkerSource workers)
    {
        description = new(workers.Describe());
        signature = new() { BatchSize = description.Option("vectorised"), HasGradient = description.Has("gradient") };
        function = new(workers, signature);
    }

    /// <summary>Starts one worker, to ask it, and keeps that for the run.</summary>
    /// <param name="command">What starts a worker.</param>
    /// <param name="known">What is known of a joint density beyond its description.</param>
    public static Model Of(WorkerCommand command, JointDensity? known = null) => Of(new WorkerPool(command, []), known);

    public static Model Of(IWorkerSource workers, JointDensity? known = null) =>
        new DescribedModel(workers).Build(known ?? new());

    private Model Build(JointDensity known)
    {
        bool isJoint = description.Has("joint");
        Model model = Model.Named(description.Name);
        foreach (Slot slot in description.Parameters.Slots)
            model = slot.IsVector
                ? model.Parameter(slot.Name, slot.Length, description.PriorOf(slot))
                : model.Parameter(slot.Name, description.PriorOf(slot));
        if (description.Values.Length > 0)
            model = model.Showing(Shown).With(new UserValues(description.Values.ValueNames(), OwnValues));
        int? grain = signature.BatchSize ?? description.Option("parallel");
        model =
            !isJoint && description.Option("terms") is int count
                ? model.LogLikelihood(count, LatestTerms(count))
                : model.ExternalLogLikelihood(function.LogLikelihoods, grain ?? 1, () => []);
        if (signature.HasGradient)
            model = model.With(new SuppliedGradient(function.Gradients, signature.GradientSize));
        if (isJoint)
            model = model.With(Joint(known));
        else if (description.Has("constraint"))
            model = model.Constraint(point => function.Rows(Request.Constraint, point.Alone(), 1)[0][0] != 0);
        return description.Derived.Length == 0 ? model : model.With(new Derivation(null, Derived));
    }

    private JointDensity Joint(JointDensity known) =>
        known with
        {
            Terms = description.Option("terms") is int count
                ? (count, points => function.Rows(Request.Terms, points, count))
                : null,
            Inverse = description.Has("inverse")
                ? (description.Values, draws => function.Rows(Request.Inverse, draws, description.Parameters.Length))
                : null,
            Improper = [.. known.Improper.Union(description.Improper)],
            LogMass = description.LogMass ?? known.LogMass,
        };

    /// <summary>A point's terms are read one after another, so each thread keeps those of its latest point.</summary>
    private Func<Point, int, double> LatestTerms(int count)
    {
        ThreadLocal<(double[] At, double[] Terms)> own = new();
        return (point, observation) =>
        {
            if (own.Value.At is not { } at || !point.Values.SequenceEqual(at))
                own.Value = (point.Values.ToArray(), function.Rows(Request.Terms, point.Alone(), count).Values);
            return own.Value.Terms[observation];
        };
    }

    /// <summary>
    /// The user's own values and then the derived ones. A result asks for each in turn, so the latest are kept.
    /// </summary>
    private Points Transformed(PointBatch points)
    {
        if (latest is not { } kept || !points.Values.SequenceEqual(kept.Item1))
        {
            int width = description.Values.Length + description.Derived.Length;
            latest = kept = new(points.ToArray(), function.Rows(Request.Transform, points, width));
        }
        return kept.Item2;
    }

    private Points OwnValues(PointBatch points) =>
        Transformed(points).PickColumns(Arrays.Indices(description.Values.Length));

    /// <summary>A point in a message, by the user's own values unless it is their transform that fails.</summary>
    private string Shown(double[] values)
    {
        try
        {
            return PointText.Of(description.Values, OwnValues(new Point(description.Parameters, values, 0).Alone())[0]);
        }
        catch (EvidenceException)
        {
            return $"{PointText.Of(description.Parameters, values)}, before the transform";
        }
    }

    private DerivedValues[] Derived(PointBatch draws) =>
        ExternalFunction.Quantities(description.Derived, Transformed(draws), description.Values.Length);
}
