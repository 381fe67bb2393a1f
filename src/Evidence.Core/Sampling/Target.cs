using System.Runtime.CompilerServices;

namespace Evidence.Stages;

/// <summary>
/// A model as the stages see it: in coordinates in which the prior is independent standard normals. There are no
/// bounds, and Z is the same as on the user's scale.
/// </summary>
public sealed partial class Target
{
    /// <summary>
    /// Where a prior has margins, ln ℓ outside its constraint is below this and not −∞. It weighs nothing, but
    /// shows tempering the way in.
    /// </summary>
    internal const double Violating = -1e12;

    /// <summary>The violation, in the prior's spread, that doubles it. A narrower region is as hard to meet.</summary>
    private const double LeastViolation = 1e-6;

    /// <summary>A target that calls the model's likelihood on the calling thread.</summary>
    public Target(Model model)
        : this(ConstrainedPrior.Normalised(model), SerialEvaluator.Instance, SerialScheduler.Instance) =>
        Limits.RequireSampled(model);

    internal Target(Model model, IEvaluator evaluator, IScheduler scheduler) =>
        (Model, Evaluator, Scheduler) = (model, evaluator, scheduler);

    /// <summary>The number of coordinates.</summary>
    public int Dimension => Model.Prior.Dimension;

    internal Model Model { get; }

    internal IEvaluator Evaluator { get; }

    internal IScheduler Scheduler { get; }

    /// <summary>Where a run keeps what its checks need to know of the calls; null outside one.</summary>
    internal CallRecord? Record { get; init; }

    /// <summary>Calls the likelihood once at each point.</summary>
    /// <exception cref="EvidenceException">The likelihood threw, or gave NaN or +∞.</exception>
    public Population Evaluate(Points points) => Evaluate(points, areFromPrior: false);

    /// <summary>Points on the user's scale, with the values in order of declaration.</summary>
    public Points ToValues(Points points) =>
        points.Dimension == Dimension
            ? Model.Prior.ToValues(points, Scheduler)
            : throw new EvidenceException(
                $"The points have {points.Dimension} coordinates, but the model \"{Model.Name}\" has {Dimension}."
            );

    /// <summary>
    /// The inverse of <see cref="ToValues"/>. Values outside the prior's support give coordinates that are not finite.
    /// </summary>
    public Points FromValues(Points values) =>
        values.Dimension == Model.Prior.Layout.Length
            ? Model.Prior.ToNormal(values, Scheduler)
            : throw new EvidenceException(
                $"The points have {values.Dimension} values, "
                    + $"but the model \"{Model.Name}\" has {Model.Prior.Layout.Length}."
            );

    /// <summary>Another model, served by the same workers.</summary>
    internal Target For(Model model) => new(model, Evaluator, Scheduler);

    /// <summary>The same model, with the margins of its constraint.</summary>
    internal Target Guided(Model model) => new(model, Evaluator, Scheduler) { Record = Record };

    /// <summary>The same, for work within a task of its scheduler.</summary>
    internal Target Serial() => new(Model, Evaluator, SerialScheduler.Instance);

    /// <summary>The same model, with its calls made through another evaluator.</summary>
    internal Target Through(IEvaluator evaluator) =>
        new(Model, evaluator, Scheduler)
        {
            HasGradient = HasGradient,
            Steering = Steering,
            Record = Record,
        };

    internal Population Evaluate(Points points, bool areFromPrior)
    {
        Points values = ToValues(points);
        double[] logLikelihoods = points.Count == 0 ? [] : Evaluator.Evaluate(Model.Likelihood, values);
        Record?.Add(points, logLikelihoods, areFromPrior);
        Complete(points, values, logLikelihoods);
        if (Model.Prior.Margins is { } margins)
            Grade(margins, values, logLikelihoods);
        return new(points, logLikelihoods);
    }

    private static void Grade(Func<Points, Points> marginsAt, Points values, double[] logLikelihoods)
    {
        int[] outside = Arrays.Where(values.Count, i => double.IsNegativeInfinity(logLikelihoods[i]));
        Points margins = marginsAt(values.Pick(outside));
        foreach (ref double margin in margins.Values.AsSpan())
            margin = Math.Max(margin, 0);
        for (int i = 0; i < outside.Length; i++)
            if (Simd.Sum(margins[i]) is double violation and > 0)
                logLikelihoods[outside[i]] = Violating * (1 + violation / LeastViolation);
    }

    [MethodImpl(Simd.Hot)]
    private void Complete(Points points, Points values, double[] logLikelihoods)
    {
        double power = Model.Parts.Power;
        bool isImproper = Model.Prior.StandIns.Count > 0;
        for (int i = 0; i < logLikelihoods.Length; i++)
        {
            double value = logLikelihoods[i];
            if (!(value < double.PositiveInfinity))
                throw Diagnosis.Refusal(Model, values[i].ToArray(), value);
            logLikelihoods[i] =
                value <= Likelihood.StandIn
                    ? double.NegativeInfinity
                    : power * value
                        - Model.Parts.LogConstraintMass
                        + (isImproper ? Model.Prior.LogImproperFactor(points[i]) : 0);
        }
    }
}
