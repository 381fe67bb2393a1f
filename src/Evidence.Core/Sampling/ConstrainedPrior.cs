namespace Evidence.Sampling;

/// <summary>Draws of the prior that were tried against a model's constraint, and those that met it.</summary>
internal readonly record struct ConstrainedPrior(long Draws, long Hits)
{
    /// <summary>
    /// The first round, which is also the fewest draws that are trusted to show a small excluded part.
    /// </summary>
    private const int FirstDraws = 1 << 16;

    /// <summary>A round is a second or so, which is as long as an interruption should wait.</summary>
    private const int MostInRound = 1 << 21;

    /// <summary>The draws that one thread holds at a time.</summary>
    private const int Block = 512;

    /// <summary>The error of the ln mass by which stages outside a run are normalised.</summary>
    private const double ErrorForStages = 0.002;

    /// <summary>With less mass than this, counting would take millions of draws for the usual tolerance.</summary>
    private const double LeastCounted = 0.01;

    public double LogMass => Math.Log((double)Hits / Draws);

    /// <summary>The binomial error of that logarithm. One miss is added, so that it is never 0.</summary>
    public double LogMassError => Math.Sqrt((Draws - Hits + 1.0) / Draws / Hits);

    public bool IsTooSmallToCount => Draws > 0 && Hits < LeastCounted * Draws;

    /// <summary>The model for stages outside a run, whose likelihood is divided by its constraint's mass.</summary>
    public static Model Normalised(Model model)
    {
        if (model.Parts.Constraint is null)
            return model;
        RandomKey key = new RandomKey(0).Split("constraint");
        RequireDefinedMass(key, model);
        ConstrainedPrior count = default;
        while (!count.IsWithin(ErrorForStages))
        {
            count = count.Grown(key, model, ErrorForStages, SerialScheduler.Instance);
            if (count.IsTooSmallToCount)
                throw new EvidenceException(
                    $"The constraint of \"{model.Name}\" holds in under {Format.Percent(LeastCounted)} of the prior, "
                        + "which is too little for a pipeline of your own. Use Estimate."
                );
        }
        return Model.From(model.Parts with { LogConstraintMass = count.LogMass });
    }

    /// <summary>
    /// Values drawn from the prior where it is allowed, by rejection; fewer than asked if that is rare.
    /// </summary>
    public static Points Values(RandomKey key, Target target, int count)
    {
        const int MostRounds = 100;
        Points kept = Allowed(target.Model, target.ToValues(key.NormalPoints(count, target.Dimension)));
        for (int round = 0; round < MostRounds && kept.Count < count; round++)
        {
            Points more = target.ToValues(key.Split(round).NormalPoints(count, target.Dimension));
            kept = Points.Concat(kept, Allowed(target.Model, more));
        }
        return kept.Slice(0, Math.Min(count, kept.Count));
    }

    /// <summary>The points that meet the constraint, if there is one.</summary>
    public static Points Allowed(Model model, Points values) =>
        model.Parts.Constraint is null
            ? values
            : values.Pick(Arrays.Where(values.Count, i => model.Likelihood.Allows(values, i)));

    /// <summary>
    /// A constraint that an improper parameter can decide has no mass to speak of, so those parameters are drawn twice
    /// to see whether it changes.
    /// </summary>
    public static void RequireDefinedMass(RandomKey key, Model model)
    {
        const int Trials = 4096;
        JointPrior prior = model.Prior;
        foreach (Parameter improper in prior.Improper)
        {
            Points normal = key.Split("improper").NormalPoints(Trials, prior.Dimension),
                first = prior.ToValues(normal);
            for (int axis = improper.Axis; axis < improper.Axis + improper.Dimension; axis++)
                normal.WriteColumn(axis, 0, key.Split("again").Split(axis).Normals(Trials));
            Points second = prior.ToValues(normal);
            if (
                Enumerable
                    .Range(0, Trials)
                    .Any(i => model.Likelihood.Allows(first, i) != model.Likelihood.Allows(second, i))
            )
                throw new EvidenceException(
                    $"The constraint depends on \"{improper.Name}\", whose prior is improper, so it has no prior "
                        + "probability. Give that parameter a proper prior, or bound it with .Truncated."
                );
        }
    }

    public bool IsWithin(double error) => Hits > 0 && LogMassError <= error;

    /// <summary>The counts after another round, of about as many draws as the error still needs.</summary>
    public ConstrainedPrior Grown(RandomKey key, Model model, double error, IScheduler scheduler)
    {
        double wanted = Hits == 0 ? 0 : Draws * (Math.Pow(LogMassError / error, 2) - 1);
        int[] hits = new int[(int)Math.Clamp(wanted, FirstDraws, MostInRound) / Block];
        long first = Draws / Block;
        scheduler.Run(hits.Length, block =>
        {
            Points values = model.Prior.ToValues(key.Split(first + block).NormalPoints(Block, model.Prior.Dimension));
            hits[block] = Enumerable.Range(0, Block).Count(i => model.Likelihood.Allows(values, i));
        });
        return new(Draws + (long)Block * hits.Length, Hits + hits.Sum());
    }
}
