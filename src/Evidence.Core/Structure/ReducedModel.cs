namespace Evidence.Structure;

/// <summary>Draws of a whole model, completed from those of its outer values.</summary>
/// <param name="Points">Their normal coordinates.</param>
/// <param name="LogLikelihoods">What the graph gives for the user's log-likelihood.</param>
/// <param name="LogWeights">As in <see cref="LatentDraws"/>.</param>
internal sealed record WholeDraws(Points Points, double[] LogLikelihoods, double[] LogWeights);

/// <summary>A model with its latent values integrated out, and the way back to them.</summary>
internal sealed record ReducedModel
{
    /// <summary>A call of the integral takes about this much work, in whole packs, or else one pack.</summary>
    private const double CallCost = 2e4;

    private const int MostPacks = 16;

    private readonly JointGraph joint;
    private readonly DiscreteSum? sum;
    private readonly LabelledMixtures? mixtures;
    private readonly JointPrior ownPrior;
    private readonly OuterPrior outer;
    private readonly Lazy<LaneProgram> likelihood,
        labels,
        coordinates;

    private ReducedModel(Model user, LabelledMixtures? mixtures, JointGraph joint, DiscreteSum? sum, Integral integral)
    {
        Model whole = mixtures?.Model ?? user;
        (this.mixtures, ownPrior) = (mixtures, user.Prior);
        (this.joint, this.sum, Integral, outer) = (joint, sum, integral, new(whole.Prior, integral.Outer));
        Latent = [.. integral.Latent, .. sum?.Latent ?? []];
        (Layout layout, double power) = (whole.Prior.Layout, whole.Parts.Power);
        OuterPrior prior = outer;
        Func<Point, bool>? constraint = whole.Parts.Constraint is { } holds
            ? point => holds(prior.Whole(point, layout))
            : null;
        FarTails tails = new(whole, outer, integral);
        Likelihood integrated = new(outer.Prior.Layout)
        {
            Totals = batch => LogValues(integral, tails, batch, power),
            Grain = Pack.Width * (int)Math.Clamp(CallCost / integral.Cost, 1, MostPacks),
            Cost = integral.Cost,
            Constraint = constraint,
            Selection = whole.Likelihood.Selection,
            Traced = integral.Exact is { } exact ? exact with { Total = exact.Total / power } : null,
            Source = (user.Likelihood.Whole, joint.Graph.Fingerprint()),
        };
        Model = Model.From(
            new(whole.Name, outer.Prior)
            {
                Likelihood = integrated,
                Constraint = constraint,
                Power = power,
            }
        );

        likelihood = new(() =>
        {
            JointGraph own = mixtures is null ? joint : JointGraph.Of(user)!;
            return LaneCompiler.Compile(own.Graph, own.Inputs, [own.LogLikelihood]);
        });
        labels = new(() =>
        {
            Node[] uniforms = joint.Graph.Inputs(sum!.Latent.Length);
            return LaneCompiler.Compile(joint.Graph, [.. joint.Inputs, .. uniforms], sum.Draw(uniforms));
        });
        int[] latent = Latent;
        coordinates = new(() =>
            LaneCompiler.Compile(
                joint.Graph,
                joint.Inputs,
                [.. latent.Select(place => joint.Sites[place].ToNormal(joint.Inputs[place]))]
            )
        );
    }

    /// <summary>The outer values, whose likelihood is the integral over the others.</summary>
    public Model Model { get; }

    public Integral Integral { get; init; }

    /// <summary>The places of the values that are integrated or summed out.</summary>
    public int[] Latent { get; }

    /// <summary>The coordinates on which nothing depends. They are drawn from their priors.</summary>
    public int[] IdleAxes => [.. Enumerable.Range(0, joint.Prior.Dimension).Except(OuterAxes).Except(LatentAxes)];

    /// <summary>The parameters that are not sampled, or their elements where some are.</summary>
    public string[] Names =>
        ownPrior.NamesOf(
            Enumerable
                .Range(0, ownPrior.Dimension)
                .Except(OuterAxes)
                .Concat(mixtures?.Places.Select(ownPrior.AxisOf) ?? [])
        );

    private int[] LatentAxes => Array.ConvertAll(Latent, joint.Prior.AxisOf);

    /// <summary>Where the coordinates of <see cref="Model"/> lie among those of the whole model.</summary>
    public int[] OuterAxes => outer.Axes;

    /// <summary>Null where the model has no structure that pays.</summary>
    public static ReducedModel? Of(Model model)
    {
        if (JointGraph.Of(model) is not { } joint)
            return null;
        ReducedModel? plain = Planner.Choose(model, joint) is var (sum, integral)
            ? new(model, null, joint, sum, integral)
            : null;
        return
            LabelledMixtures.Of(model, joint) is { } mixtures
            && mixtures.Places.Except(plain?.Latent ?? []).Any()
            && JointGraph.Of(mixtures.Model) is { } labelled
            && Planner.Choose(mixtures.Model, labelled) is (var labels, { Exact: not null, Latent.Length: > 0 } exact)
            ? new(model, mixtures, labelled, labels, exact)
            : plain;
    }

    /// <summary>The graph's log-likelihood at some values of the whole model.</summary>
    public double[] LogLikelihoods(Points values, IScheduler scheduler) =>
        likelihood.Value.Run(values, null, scheduler).Values;

    /// <summary>Draws the other values, given some points in the coordinates of <see cref="Model"/>.</summary>
    public WholeDraws Draw(RandomKey key, Points points, IScheduler scheduler)
    {
        Points known = Model.Prior.ToValues(points, scheduler),
            values = new(points.Count, joint.Count);
        LatentDraws drawn = Integral.Draw(key.Split(0), known, scheduler);
        values.ScatterColumns(Integral.Outer, known);
        values.ScatterColumns(Integral.Latent, drawn.Values);
        if (sum is not null)
        {
            Points uniforms = new(
                points.Count,
                sum.Latent.Length,
                key.Split(1).Uniforms(points.Count * sum.Latent.Length)
            );
            values.ScatterColumns(sum.Latent, labels.Value.Run(Points.Beside(values, uniforms), null, scheduler));
        }

        // A value that rounds to the end of its support stays just within it.
        Points normal = coordinates.Value.Run(values, null, scheduler),
            whole = OuterAxes.Length + Latent.Length == joint.Prior.Dimension
                ? new(points.Count, joint.Prior.Dimension)
                : key.Split(2).NormalPoints(points.Count, joint.Prior.Dimension, scheduler);
        foreach (ref double coordinate in normal.Values.AsSpan())
            if (double.IsInfinity(coordinate))
                coordinate = Math.CopySign(StandardNormal.Farthest, coordinate);
        whole.ScatterColumns(OuterAxes, points);
        whole.ScatterColumns(LatentAxes, normal);
        (values, whole) = mixtures?.Unlabelled(values, whole) ?? (values, whole);
        return new(whole, LogLikelihoods(values, scheduler), drawn.LogWeights);
    }

    /// <summary>
    /// Arithmetic overflows at absurd values of a vague prior, where the integral counts as zero. The run checks
    /// afterwards that there is no such place near the posterior.
    /// </summary>
    private static double[] LogValues(Integral integral, FarTails tails, PointBatch batch, double power)
    {
        Points points = new(batch.Count, batch.Dimension, batch.ToArray());
        double[] values = integral.LogValues(points);
        foreach (int failing in tails.Failing(points))
            values[failing] = double.NegativeInfinity;
        foreach (ref double value in values.AsSpan())
            value = value is > Likelihood.StandIn and < double.PositiveInfinity
                ? value / power
                : double.NegativeInfinity;
        return values;
    }
}
