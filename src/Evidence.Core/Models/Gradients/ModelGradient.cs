namespace Evidence.Models;

/// <summary>
/// The gradient of a model's log-likelihood with respect to the normal coordinates, with its selection of observations,
/// its power and the factor of its improper priors. It should only steer, and be checked before it does.
/// </summary>
internal sealed class ModelGradient
{
    private readonly Slopes evaluate;

    private ModelGradient(Slopes evaluate) => this.evaluate = evaluate;

    /// <summary>The gradient at each of some points in normal coordinates.</summary>
    private delegate Points Slopes(Points at, IScheduler scheduler);

    /// <summary>Whether the user's own gradient function is called.</summary>
    public bool IsSupplied { get; private init; }

    /// <summary>
    /// The gradient, which the model keeps; or null, and a sentence on what stood in the way. The likelihood is traced,
    /// not called.
    /// </summary>
    public static ModelGradient? Of(Model model, out string? obstacle)
    {
        (ModelGradient? gradient, obstacle) = model.Differentiated;
        return gradient;
    }

    /// <summary>
    /// The gradient at each point. Where the likelihood is zero or overflows it means nothing, and may not be finite.
    /// </summary>
    public Points At(Points normal, IScheduler scheduler) => evaluate(normal, scheduler);

    public static (ModelGradient? Gradient, string? Obstacle) Build(Model model)
    {
        GraphBuilder graph = new();
        List<Node> normal = [];
        Node[]? values = PriorGraph.Trace(graph, model.Prior, (_, _) =>
        {
            normal.Add(graph.Input());
            return normal[^1];
        });
        if (values is null)
            return (null, model.Prior.Traced.Obstacle);
        Node improper = PriorGraph.LogImproperFactor(model.Prior, normal);
        if (model.Parts.Gradient is { } supplied && model.Likelihood.Selection is null)
        {
            Tape priors = graph.Compile([.. values, improper]);
            Slopes own = (at, scheduler) => PullBack(model, supplied, priors, at, scheduler);
            return (new(Guarded(own)) { IsSupplied = true }, null);
        }
        (TracedLikelihood? likelihood, string? obstacle) = model.Traced;
        if (
            likelihood is null
            || likelihood.Graph.CountUses([likelihood.Total.Index]).Count(uses => uses > 0) > Budget.MostVertices
        )
            return (null, $"The likelihood has no gradient: {obstacle ?? Budget.TooLarge().Message}.");
        Node total = model.Parts.Power * GraphCopy.With(likelihood.Graph, values).Of(likelihood.Total) + improper;
        LaneProgram program = LaneCompiler.Compile(graph, ReverseMode.Pullback(graph, [total], [1]));
        Slopes traced = (at, scheduler) => program.Run(at, null, scheduler);
        return (new(likelihood.CallsUsersCode ? Guarded(traced) : traced), null);

        // The user's code is also called at the points that its differences shift to.
        Slopes Guarded(Slopes gradient) =>
            model.Likelihood.Constraint is null
                ? gradient
                : graph
                    .Shifts.Select(shifted => shifted.Of(values))
                    .Prepend(values)
                    .Aggregate(gradient, (inner, called) =>
                        WhereAllowed(model.Likelihood, LaneCompiler.Compile(graph, called), inner)
                    );
    }

    /// <summary>
    /// A trajectory may cross the region that a constraint rules out. The user's code is not called there, and the
    /// gradient is zero: any force that depends only on the position leaves a leapfrog step reversible.
    /// </summary>
    private static Slopes WhereAllowed(Likelihood likelihood, LaneProgram toValues, Slopes gradient) =>
        (at, scheduler) =>
        {
            Points values = toValues.Run(at, null, scheduler),
                gradients = new(at.Count, at.Dimension);
            int[] allowed = Arrays.Where(at.Count, i =>
                double.IsFinite(Simd.Sum(values[i])) && likelihood.Allows(values, i)
            );
            gradients.Scatter(allowed, gradient(at.Pick(allowed), scheduler));
            return gradients;
        };

    /// <summary>The tape's outputs are the user's values, and then the improper factor.</summary>
    private static Points PullBack(Model model, SuppliedGradient supplied, Tape priors, Points at, IScheduler scheduler)
    {
        Points values = priors.Evaluate(at, scheduler),
            adjoints = new(values.Count, values.Dimension);
        int width = values.Dimension - 1;
        scheduler.Ranges(at.Count, supplied.Size, (start, count) =>
        {
            Points own = new(count, width);
            for (int i = 0; i < count; i++)
                values[start + i][..width].CopyTo(own.Row(i));
            Points slopes = new(count, width, supplied.At(new(model.Likelihood.Layout, own, 0, count)));
            for (int i = 0; i < count; i++)
            {
                Simd.AddScaled(adjoints.Row(start + i)[..width], model.Parts.Power, slopes[i]);
                adjoints.Row(start + i)[width] = 1;
            }
        });
        return priors.Pullback(at, adjoints, scheduler);
    }
}
