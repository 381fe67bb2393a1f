using Evidence.Estimators;

namespace Evidence;

/// <summary>Weighted draws from a posterior, on the user's scale.</summary>
[TypeFormatterSource]
public sealed class Posterior
{
    private readonly string[] names;
    private readonly double[] weights;
    private ParameterSummary[]? summary;
    private PosteriorMode[]? modes;

    /// <summary>Takes over the arrays. The weights sum to 1.</summary>
    internal Posterior(string[] names, Points values, double[] weights) =>
        (this.names, Values, this.weights) = (names, values, weights);

    /// <summary>A name for each value: theta[1], theta[2] and so on for a vector.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>The number of draws.</summary>
    public int Count => weights.Length;

    /// <summary>The weight of each draw. They sum to 1, and every average must use them.</summary>
    public IReadOnlyList<double> Weights => Array.AsReadOnly(weights);

    /// <summary>The mean, spread and quantiles of each value.</summary>
    public IReadOnlyList<ParameterSummary> Summary =>
        summary ??= [.. Enumerable.Range(0, names.Length).Select(SummaryOf)];

    /// <summary>The same for the model's derived quantities.</summary>
    public IReadOnlyList<ParameterSummary> Derived => DerivedDraws?.Summary ?? [];

    /// <summary>The derived quantities at the same draws; null if there are none.</summary>
    internal Posterior? DerivedDraws { get; private init; }

    /// <summary>The names of the parameters' values, and then of the derived ones.</summary>
    internal string[] AllNames => [.. names, .. DerivedDraws?.names ?? []];

    /// <summary>The values that lie on circles, by their places.</summary>
    internal Dictionary<int, Circle> Circles { get; init; } = [];

    internal Points Values { get; }

    internal double EffectiveCount => 1 / Simd.Dot(weights, weights);

    internal bool AreEquallyWeighted => weights.Max() <= (1 + 1e-9) * weights.Min();

    internal ReadOnlySpan<double> WeightSpan => weights;

    internal double[] LogWeights() => Array.ConvertAll(weights, Math.Log);

    /// <summary>
    /// The model, and the same draws in its normal coordinates; null for draws read from a file with no model.
    /// </summary>
    internal (Model Model, Population Draws)? Source { get; private init; }

    /// <summary>
    /// The same draws of only the values that were sampled, if those are not the ones shown.
    /// </summary>
    internal Posterior? Outer { get; private init; }

    /// <summary>A copy of the draws of one value of a parameter or a derived quantity.</summary>
    public double[] this[string name] =>
        Array.IndexOf(AllNames, name) switch
        {
            < 0 => throw new EvidenceException(
                $"There are no draws of \"{name}\". There are draws of: {Format.Names(AllNames)}."
            ),
            int place => Column(place),
        };

    /// <summary>A line for each value's summary.</summary>
    public override string ToString() => string.Join('\n', Summary.Concat(Derived));

    /// <summary>
    /// Draws of equal weight, for tools that take no weights. They are resampled systematically from these in a random
    /// order, so a heavy draw fills neighbouring rows. Summaries are more precise from the weighted draws.
    /// </summary>
    /// <param name="count">How many; null for as many as the weighted draws are worth, 1/Σw².</param>
    public Posterior EquallyWeighted(int? count = null)
    {
        int wanted = count ?? (int)Math.Round(EffectiveCount);
        if (wanted < 1)
            throw new EvidenceException($"The number of draws must be at least 1, but is {wanted}.");
        if (wanted == Count && AreEquallyWeighted)
            return this;
        RandomKey key = new RandomKey(0).Split("equal weights");
        int[] order = Arrays.Order(key.Split(0).Uniforms(Count)),
            picked = Sample.Resample(key.Split(1), Arrays.Pick(LogWeights(), order), wanted);
        return Picked(Array.ConvertAll(picked, place => order[place]));
    }

    internal Circle? CircleOf(string name) =>
        Circles.TryGetValue(Array.IndexOf(names, name), out Circle circle) ? circle : null;

    /// <summary>The same draws as the user sees them, if the model samples other values.</summary>
    internal Posterior InUserValues(IScheduler scheduler) =>
        Source?.Model is { Parts.UserValues: { } own } model
            ? Shown(own.Names, own.At(new(model.Prior.Layout, Values, 0, Count) { Scheduler = scheduler }))
            : this;

    /// <summary>
    /// The circles of these values, as those of others at the same draws. A value lies on one if it has the name of an
    /// angle here, and is a linear function of it.
    /// </summary>
    internal Dictionary<int, Circle> Carried(Dictionary<int, Circle> circles, string[] otherNames, Points others)
    {
        Dictionary<int, Circle> carried = [];
        foreach ((int place, Circle circle) in circles)
            if (
                Array.IndexOf(otherNames, names[place]) is >= 0 and int other
                && circle.Image(Values.Column(place), others.Column(other)) is Circle image
            )
                carried[other] = image;
        return carried;
    }

    /// <summary>These parameters and derived quantities alone, in this order.</summary>
    internal Posterior Excerpt(IEnumerable<string> wanted)
    {
        string[] all = AllNames;
        int[] places = [.. wanted.SelectMany(name => Arrays.Where(all.Length, i => Layout.IsValueOf(name, all[i])))];
        Points values = new(Count, places.Length);
        Dictionary<int, Circle> circles = [];
        foreach ((int axis, int place) in places.Index())
        {
            values.WriteColumn(axis, 0, Column(place));
            if (Circles.TryGetValue(place, out Circle circle))
                circles[axis] = circle;
        }
        return new(Array.ConvertAll(places, place => all[place]), values, weights) { Circles = circles };
    }

    internal Posterior WithDerived(Posterior derived) =>
        new(names, Values, weights)
        {
            Source = Source,
            Outer = Outer,
            Circles = Circles,
            DerivedDraws = derived.names.Length == 0 ? null : derived,
        };

    /// <summary>
    /// One value's draws. Those on a circle are within half a turn of their mean, past a bound if need be.
    /// </summary>
    internal double[] Unwrapped(int place) =>
        Circles.TryGetValue(place, out Circle circle)
            ? circle.Unwrapped(Values.Column(place), weights)
            : Values.Column(place);

    /// <summary>The modes, which are found when first wanted and then kept.</summary>
    internal PosteriorMode[] ModesOf(double logEvidence, SearchSummary search) =>
        modes ??= ModeList.Of(this, logEvidence, search);

    /// <summary>Keeps the draws of positive weight; null if there are none.</summary>
    internal static Posterior? Of(
        Model model,
        Population draws,
        Weights? weights,
        (Model Model, Population Draws)? outer = null
    )
    {
        double[] normalised = draws.Normalised(weights);
        int[] kept = Arrays.Where(draws.Count, i => normalised[i] > 0);
        if (kept.Length == 0)
            return null;
        Population positive = kept.Length == draws.Count ? draws : draws.Pick(kept);
        return new(
            model.Prior.Layout.ValueNames(),
            model.Prior.ToValues(positive.Points),
            Arrays.Pick(normalised, kept)
        )
        {
            Source = (model, positive),
            Outer = outer is ({ } sampled, { } own) ? Of(sampled, own, weights) : null,
            Circles = model.Prior.CirclesOf(model.Prior.CircularAxes()),
        };
    }

    /// <summary>By its place among <see cref="AllNames"/>.</summary>
    private double[] Column(int place) =>
        place < names.Length ? Values.Column(place) : DerivedDraws!.Values.Column(place - names.Length);

    private Posterior Shown(string[] ownNames, Points own) =>
        new(ownNames, own, weights)
        {
            Outer = this,
            Circles = Carried(Circles, ownNames, own),
            DerivedDraws = DerivedDraws,
        };

    private Posterior Picked(int[] draws) =>
        new(names, Values.Pick(draws), Arrays.Filled(draws.Length, 1.0 / draws.Length))
        {
            Source = Source is ({ } model, { } all) ? (model, all.Pick(draws)) : null,
            Circles = Circles,
            DerivedDraws = DerivedDraws?.Picked(draws),
        };

    private ParameterSummary SummaryOf(int place)
    {
        double[] values = Unwrapped(place);
        ParameterSummary summary = ParameterSummary.OfFinite(names[place], values, weights);
        bool isDiscrete = Source?.Model.Prior.OwnerOfPlace(place).Prior.Family.IsDiscrete == true;
        return isDiscrete ? summary.WithProbabilities(values, weights) : summary;
    }
}
