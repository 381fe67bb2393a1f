namespace Evidence.Structure;

/// <summary>
/// The prior of one value, given the values before it. Of one that is known only by the nodes that it depends on,
/// nothing can be integrated out.
/// </summary>
internal class Site(Node[] arguments)
{
    /// <summary>A discrete prior with more values than this is left to the sampler.</summary>
    public const int MostLevels = 64;

    public Node[] Arguments => arguments;

    /// <summary>For an element of a multivariate prior, its whole vector, which is sampled only as one.</summary>
    public Slot? Vector { get; init; }

    /// <summary>The mean and sd of a normal prior.</summary>
    public virtual LocationScale? Normal => null;

    public virtual bool IsFlat => false;

    /// <summary>The values of a discrete prior that has few.</summary>
    public virtual double[]? Levels => null;

    /// <summary>Whether it has a <see cref="Standardised"/> form.</summary>
    public virtual bool IsContinuous => false;

    /// <inheritdoc cref="ScalarFamily.Counted"/>
    public virtual CountNodes? Counted(Node count) => null;

    public virtual Node LogProbability(double level) => throw new NotSupportedException();

    /// <inheritdoc cref="ScalarFamily.Standardised"/>
    public virtual (Node Value, Node LogDensity) Standardised(Node variable) => throw new NotSupportedException();

    /// <summary>The normal coordinate of a value.</summary>
    public Node ToNormal(Node value) =>
        Normal is (Node mean, Node sd)
            ? (value - mean) / sd
            : (Coordinate ??= new(point => Make(point[1..]).ToNormal(point[0]))).Of([value, .. Arguments]);

    private ScalarFunction? Coordinate { get; set; }

    /// <summary>The real prior, from the values of its arguments.</summary>
    protected virtual Prior Make(ReadOnlySpan<double> numbers) => throw new NotSupportedException();
}

/// <summary>A prior whose arguments travel with it.</summary>
internal sealed class FamilySite(ScalarFamily family, PriorNodes prior) : Site([prior.First, prior.Second, prior.Third])
{
    public override LocationScale? Normal => family is NormalFamily ? new(prior.First, prior.Second) : null;

    public override bool IsFlat => family is FlatFamily;

    public override bool IsContinuous => family is { HasAtoms: false, IsImproper: false };

    public override double[]? Levels =>
        field ??=
            family is BernoulliFamily ? [0, 1]
            : family.IsDiscrete && prior.AreConstant ? LevelsOf(Known)
            : null;

    private Prior Known => Make([prior.First.Factor, prior.Second.Factor, prior.Third.Factor]);

    public override Node LogProbability(double level) =>
        prior.AreConstant ? Known.LogDensity(level)
        : level == 1 ? Node.Log(prior.First)
        : Node.LogOnePlus(-prior.First);

    public override (Node Value, Node LogDensity) Standardised(Node variable) => family.Standardised(prior, variable);

    public override CountNodes? Counted(Node count) => family.Counted(prior, count);

    protected override Prior Make(ReadOnlySpan<double> numbers) => new(family, numbers[0], numbers[1], numbers[2]);

    private static double[]? LevelsOf(Prior known)
    {
        double low = known.FromNormal(-StandardNormal.Farthest),
            count = known.FromNormal(StandardNormal.Farthest) - low + 1;
        return count > MostLevels ? null : [.. Enumerable.Range(0, (int)count).Select(i => low + i)];
    }
}

/// <summary>A categorical prior whose weights are nodes.</summary>
internal sealed class CategoricalSite(Node[] weights) : Site(weights)
{
    public override double[]? Levels =>
        Arguments.Length > MostLevels ? null : field ??= [.. Enumerable.Range(0, Arguments.Length)];

    public override Node LogProbability(double level) => Node.Log(Arguments[(int)level] / Node.Sum(Arguments));

    protected override Prior Make(ReadOnlySpan<double> numbers) => Prior.Categorical(numbers);
}

/// <summary>A continuous prior that is made from others, with a map of its own.</summary>
internal sealed class MappedSite(Recipe recipe, PriorMap map) : Site([.. recipe.Arguments])
{
    public override bool IsContinuous => true;

    public override (Node Value, Node LogDensity) Standardised(Node variable) =>
        (map(_ => variable)[0], Special.NormalLogDensity(variable));

    protected override Prior Make(ReadOnlySpan<double> numbers) => (Prior)recipe.Make(numbers)!;
}
