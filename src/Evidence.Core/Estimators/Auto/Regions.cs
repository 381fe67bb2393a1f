namespace Evidence.Estimators;

/// <summary>What the loop does next.</summary>
internal enum AutoStep
{
    Explore,
    Search,
    Measure,
    End,
}

/// <summary>
/// All that is known of where the posterior lies. Each kind is a choice of fit and kernel: one mixture under
/// Metropolis moves, or a normal for each region under Hamiltonian ones.
/// </summary>
internal abstract record Regions(AutoPlan Plan)
{
    public abstract AutoStep Next { get; }

    /// <summary>The estimate so far, for the progress line.</summary>
    public virtual Estimate? Current => Unmeasured().Vouched;

    /// <summary>Whether enough is known to measure early, if time or calls run out.</summary>
    public abstract bool MayAbridge { get; }

    /// <summary>The job, with the gradient if that has been checked.</summary>
    public virtual Job Steered(Job job) => Plan.HasGradient ? job with { Target = job.Target.WithGradient() } : job;

    /// <summary>After one more step of the chains.</summary>
    public abstract Regions Explored(Job job);

    /// <summary>With all that the sources of the search propose climbed, fitted and weighed.</summary>
    public abstract Regions Searched(Job job);

    /// <summary>The same, with no more exploring to do.</summary>
    /// <param name="job">The whole run.</param>
    /// <param name="stopped">What the run would give if it ended now.</param>
    public abstract Regions Abridged(Job job, Outcome stopped);

    /// <summary>Freezes the fits, and draws until the tolerance is met or a check fails.</summary>
    public abstract MethodState Measure(Job job);

    /// <summary>The outcome of a run that ends here.</summary>
    public abstract Outcome Unmeasured();
}
