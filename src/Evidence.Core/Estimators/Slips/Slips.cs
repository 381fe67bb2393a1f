namespace Evidence.Estimators;

/// <summary>Looks, after a run, for what is legal but seldom meant.</summary>
internal static class Slips
{
    /// <summary>With fewer draws of the prior, a fraction of it is too rough to quote.</summary>
    private const int FewestPriorDraws = 200;

    /// <summary>The points at which terms are compared.</summary>
    private const int TermPoints = 2;

    /// <summary>The draws of zero likelihood whose cause is looked into.</summary>
    private const int ZeroPoints = 3;

    /// <summary>
    /// Whether a model is the user's own, and not a part, a power or an integral of it, nor a joint density.
    /// </summary>
    public static bool Concern(Model model) =>
        model
            is {
                Prior.Dimension: > 0,
                Likelihood: { Selection: null, Source: null },
                Parts: { Power: 1, Joint: null }
            };

    /// <summary>The notes that need no calls.</summary>
    public static IEnumerable<Finding> Seen(Model model, CallRecord record, Outcome outcome)
    {
        double fraction = (double)record.RuledOut / record.PriorDraws;

        // Where a vague prior takes the log-likelihood to the edge of a double, −∞ is only the next step.
        bool isOverflow = record.NearOverflow > Thresholds.RuledOutFraction * record.RuledOut;
        bool isKnown =
            record.PriorDraws >= FewestPriorDraws && model is { Prior.Improper.Count: 0, Parts.Constraint: null };
        if (isKnown && !isOverflow && fraction is > Thresholds.RuledOutFraction and < 1 && !IsByData(model, record))
            yield return Findings.PriorRuledOut(fraction);
        if (PiledAtBound.Find(model, outcome) is { } piled)
            yield return piled;
    }

    /// <summary>
    /// The notes that need a few calls, if so many are left. A likelihood that fails at one gets none.
    /// </summary>
    public static Finding[] Probe(Job job, CallRecord record, Outcome outcome)
    {
        if (record.Best is not { } best)
            return [];
        CallCounter counter = new(job.Target);
        try
        {
            Finding[] terms = IdenticalTerms(counter.Target, best, record, job.Remaining);
            string[] idle = IdleParameters.Find(
                job with
                {
                    Target = counter.Target,
                    Spent = job.Spent + counter.Calls,
                },
                record,
                outcome
            );
            return idle.Length == 0 ? terms : [.. terms, Findings.NoEffect(idle)];
        }
        catch (EvidenceException)
        {
            return [];
        }
    }

    /// <summary>The notes on a model whose graph was run in its place, and shows which values have no effect.</summary>
    public static Finding[] OfIntegrated(Job job, ReducedModel reduced, Outcome outcome)
    {
        (Target target, CallRecord record) = (job.Target, job.Target.Record!);
        string[] idle = target.Model.Prior.NamesOf(reduced.IdleAxes);
        return
        [
            .. Seen(target.Model, record, outcome),
            .. IdenticalTerms(target, record.Best!, record, job.Remaining),
            .. idle.Length == 0 ? Array.Empty<Finding>() : [Findings.NoEffect(idle)],
        ];
    }

    /// <summary>Whether the first draws that were ruled out all owe that to the data, or to rounding.</summary>
    private static bool IsByData(Model model, CallRecord record)
    {
        Population draws = record.FirstOfPrior!;
        int[] zero = Arrays.Where(draws.Count, i => double.IsNegativeInfinity(draws.LogLikelihoods[i]));
        Points values = model.Prior.ToValues(draws.Points.Pick([.. zero.Take(ZeroPoints)]));
        return values.Count > 0
            && Enumerable
                .Range(0, values.Count)
                .All(i => Diagnosis.IsZeroByData(model.Likelihood, values[i].ToArray()));
    }

    /// <summary>
    /// The total is n times the first term, and n times the last, at the best fit and at another point.
    /// </summary>
    private static Finding[] IdenticalTerms(Target target, Points best, CallRecord record, long calls)
    {
        Likelihood likelihood = target.Model.Likelihood;
        if (likelihood is not { Term: not null, Count: > 1 and int count } || calls < 3 * TermPoints)
            return [];
        Points values = target.ToValues(
            record.FirstOfPrior is { } prior ? Points.Concat(best, prior.Points.Slice(0, 1)) : best
        );
        double[] totals = target.Evaluator.Evaluate(likelihood, values);
        foreach (int observation in (int[])[0, count - 1])
        {
            double[] terms = target.Evaluator.Evaluate(likelihood with { Selection = [observation] }, values);
            if (!totals.Zip(terms, (total, term) => Likelihood.Agree(total / count, term)).All(isSame => isSame))
                return [];
        }
        return [Findings.IdenticalTerms(count)];
    }
}
