namespace Evidence.Structure;

/// <summary>
/// Chooses what to integrate out, by the cost of a whole run that the graph predicts. Costs are in multiplications in
/// one vector lane, of which a core does some five billion a second.
/// </summary>
internal sealed class Planner
{
    /// <summary>
    /// With fewer values that could be latent, and less data than this, a run is over before a trace pays.
    /// </summary>
    private const int FewestValues = 3,
        LeastData = 50_000,
        FewestTerms = 2000;

    /// <summary>This many sampled values whose priors depend on others make a funnel that slows a run.</summary>
    private const int FewestInFunnel = 8;

    /// <summary>
    /// An approximate integral knows of two modes at most. For fewer values than this it gains too little to give up
    /// the full search, unless they are all that there is, so that one test shows their terms to be concave.
    /// </summary>
    private const int FewestApproximated = 4;

    /// <summary>The calls of a run, and those that each parameter adds while tempering serves.</summary>
    private const double BaseCalls = 15_000,
        CallsPerParameter = 5000;

    /// <summary>The dimension from which a run needs a gradient, or else calls that grow as its square.</summary>
    private const int ManyParameters = 20;

    /// <summary>The sampler's own arithmetic for each call and parameter.</summary>
    private const double Overhead = 2000;

    /// <summary>
    /// How much dearer an operation is in the user's code than in a lane, and a gradient than a value.
    /// </summary>
    private const double ScalarFactor = 8,
        GradientFactor = 2;

    /// <summary>Most operations of a likelihood are additions, and a few are logarithms.</summary>
    private const double CostPerVertex = 3;

    /// <summary>
    /// Where there are hyperparameters or other nonlinear values, a run on the whole takes several times the usual
    /// calls, and is less sure. With a gradient, one log-concave field takes a fraction of them.
    /// </summary>
    private const double HierarchyFactor = 3,
        FieldFactor = 0.25;

    /// <summary>
    /// Up to this dimension, the sampler fits as good a normal to one log-concave field as Laplace's.
    /// </summary>
    private const int MostForReference = 256;

    /// <summary>A plan must promise this fraction of the best cost so far, since costs are rough.</summary>
    private const double Gain = 0.7;

    /// <summary>Building and compiling a vertex costs about as much as running it this often.</summary>
    private const double BuildCost = 5000;

    private readonly JointGraph joint;
    private double bestCost;

    private Planner(JointGraph joint, double wholeCost) => (this.joint, bestCost) = (joint, wholeCost);

    private (DiscreteSum? Sum, Integral Integral)? Best { get; set; }

    /// <summary>
    /// Whether a model is worth tracing for its structure. It reads only the priors and the size of the data.
    /// </summary>
    public static bool MayPay(Model model) =>
        model is { Likelihood.Totals: null, Prior.Dimension: > 0 }
        && (
            model.Prior.AxesOf(IsUsuallyLatent).Count() >= FewestValues
            || model.Prior.Parameters.Any(IsNormalGivenOthers)
            || model.Prior.AxesOf(each => each.Prior.Family is ScalarFamily { IsFlat: false }).Count() >= ManyParameters
            || model.Prior.Layout.Length > Limits.MostSampled
            || HasLargeData(model)
        );

    /// <summary>Null where nothing is gained.</summary>
    public static (DiscreteSum? Sum, Integral Integral)? Choose(Model model, JointGraph joint)
    {
        Integrand whole = Integrand.Of(joint, model.Parts.Power);
        if (
            whole.Left.Length == 0
            || joint.Prior.Improper.SelectMany(each => each.Places).Any(place => !joint.IsNeeded[place])
        )
            return null;
        int[] field = LinearValues.Field(whole);
        Planner planner = new(
            joint,
            WholeCost(model)
                * (
                    field.Length < whole.Left.Length ? HierarchyFactor
                    : IsSteered(model) ? FieldFactor
                    : 1
                )
        );
        if (Attempt(() => DiscreteSum.Of(whole, planner.BudgetFor(planner.Affordable(Calls(1, false))))) is { } sum)
            planner.Consider(sum, sum.Rest, LinearValues.Field(sum.Rest), mayKeepAll: true);

        planner.Consider(null, whole, field, mayKeepAll: HasLargeData(model) && !IsSteered(model));
        return planner.Best ?? planner.StandIn(model, whole);
    }

    private static bool IsUsuallyLatent(Parameter parameter) =>
        parameter.Dependent is not null
        || LabelledMixtures.IsSpikeAndSlab(parameter)
        || parameter.Prior.Family
            is NormalFamily
                or FlatFamily
                or MultivariateNormalFamily
                or StudentTFamily
                or { IsDiscrete: true };

    /// <summary>Even one such value makes a funnel with its scale.</summary>
    private static bool IsNormalGivenOthers(Parameter parameter) =>
        parameter is { Dependent: not null, Prior.Family: NormalFamily or NormalsFamily or MultivariateNormalFamily };

    private static bool HasLargeData(Model model) =>
        model.Observations >= FewestTerms
        || (model.Likelihood.Selection is null && model.Likelihood.DataSize() >= LeastData);

    private static bool HasGradient(Model model) => !model.Prior.Parameters.Any(each => each.Prior.Family.IsDiscrete);

    private static bool IsSteered(Model model) =>
        HasGradient(model)
        && model.Prior.Dimension >= ManyParameters
        && model.Traced.Likelihood!.Operations < Budget.MostVertices / 4;

    private static T? Attempt<T>(Func<T?> build)
        where T : class
    {
        try
        {
            return build();
        }
        catch (UntraceableException)
        {
            return null;
        }
    }

    /// <summary>A gradient counts as several calls, and a run without one is never the shorter.</summary>
    private static double Calls(int dimension, bool hasGradient) =>
        dimension == 0 ? 1
        : dimension < ManyParameters ? BaseCalls + CallsPerParameter * dimension
        : (BaseCalls + CallsPerParameter * ManyParameters)
            * GradientFactor
            * Math.Pow((double)dimension / ManyParameters, hasGradient ? 0.25 : 2);

    private static double WholeCost(Model model) =>
        model.Prior.Layout.Length > Limits.MostSampled
            ? double.PositiveInfinity
            : Calls(model.Prior.Dimension, HasGradient(model))
                * (
                    Overhead * model.Prior.Dimension
                    + CostPerVertex * model.Traced.Likelihood!.Operations * (IsSteered(model) ? 1 : ScalarFactor)
                );

    /// <summary>
    /// The graph with nothing integrated out, where a sampler with a gradient would spend over a fifth of its time in
    /// the user's scalar code.
    /// </summary>
    private (DiscreteSum? Sum, Integral Integral)? StandIn(Model model, Integrand whole) =>
        HasLargeData(model)
        && IsSteered(model)
        && ScalarFactor * CostPerVertex * model.Traced.Likelihood!.Operations > Overhead * model.Prior.Dimension / 4
        && Attempt(() => new NormalIntegral(whole, [], BudgetFor(double.MaxValue))) is { } all
            ? (null, all)
            : null;

    /// <summary>Exact integrals come first, since an approximate one must beat them.</summary>
    private void Consider(DiscreteSum? sum, Integrand integrand, int[] field, bool mayKeepAll)
    {
        int[] normal = field.Length > 0 || joint.Prior.Improper.Count > 0 ? LinearValues.Normal(integrand) : [];
        if (!(normal.Length > 0 && OfferExact(normal)) && mayKeepAll)
            OfferExact([]);
        bool isSampledAsWell =
            field.Length == joint.Prior.Dimension && field.Length is >= ManyParameters and <= MostForReference;
        if (!isSampledAsWell && !OfferLaplace(field) && field.Any(place => joint.Sites[place].IsFlat))
            OfferLaplace(Array.FindAll(field, place => !joint.Sites[place].IsFlat));
        if (
            Attempt(() => BlockIntegral.Choose(integrand)) is { Length: >= FewestApproximated } blocks
            && blocks.Length > normal.Length
        )
            Offer(blocks, isExact: false, (_, most) =>
                BlockIntegral.LeastCost(integrand, blocks) < most
                    ? new BlockIntegral(integrand, blocks, BudgetFor(most))
                    : null
            );

        bool OfferLaplace(int[] latent) =>
            latent.Length > normal.Length
            && latent.Length >= Math.Min(FewestApproximated, integrand.Left.Length)
            && Offer(latent, isExact: false, (calls, most) => Laplace(integrand, latent, calls, most));

        bool OfferExact(int[] latent) =>
            Offer(latent, isExact: true, (_, most) => new NormalIntegral(integrand, latent, BudgetFor(most)));

        // The integral is built only if it can keep to the most that it may cost at a point.
        bool Offer(int[] latent, bool isExact, Func<double, double, Integral?> build)
        {
            int[] outer = [.. integrand.Left.Except(latent)];
            Parameter[] owners = Array.ConvertAll(outer, joint.Prior.OwnerOfPlace);
            bool isHierarchy =
                outer.Length >= ManyParameters
                || (!isExact && outer.Length > 2 * latent.Length)
                || owners.Count(each => each.Dependent is not null) >= FewestInFunnel;
            double calls =
                    Calls(outer.Length, isExact && !owners.Any(each => each.Prior.Family.IsDiscrete))
                    * (isHierarchy ? HierarchyFactor : 1),
                overhead = Overhead * outer.Length,
                most = Affordable(calls) - overhead;
            if (outer.Length > Limits.MostSampled || most <= 0 || Attempt(() => build(calls, most)) is not { } integral)
                return false;
            double cost = calls * (overhead + integral.Cost) + integral.CostOfCorrection;
            if (!(cost < Gain * bestCost))
                return false;
            (Best, bestCost) = ((sum, integral), cost);
            return true;
        }
    }

    private LaplaceIntegral? Laplace(Integrand integrand, int[] field, double calls, double most)
    {
        LinearSystem system = new(integrand, field);
        most = Math.Min(most, Gain * bestCost / (calls + BuildCost + LaplaceIntegral.CorrectionFor(field.Length, 1)));
        if (system.Functions.Length == 0 || LaplaceIntegral.LeastCost(joint.Graph, system, most) > most)
            return null;
        return
            new LaplaceIntegral(integrand, field, system, BudgetFor(most))
                is { HasMode: true, IsConcave: true } integral
            ? integral
            : null;
    }

    /// <summary>The most that an integral can cost at a point, and still be the best.</summary>
    private double Affordable(double calls) => Gain * bestCost / (calls + BuildCost);

    /// <summary>Room for an integral of this cost, within the memory that large data may take.</summary>
    private Budget BudgetFor(double cost) =>
        new(joint.Graph, joint.Graph.Count + (long)Math.Min(cost, Budget.MostForLargeData / 2));
}
