namespace Evidence.Search;

/// <summary>How well a proposal covered a mode before it was found.</summary>
internal enum ModeCoverage
{
    /// <summary>Its weight is typical, so its mass is part of the mass that was known.</summary>
    Covered,

    /// <summary>Its weight is high, but within the spread of the known draws' weights.</summary>
    Thin,

    /// <summary>Its weight is beyond that spread.</summary>
    Lost,
}

/// <summary>A maximum that a proposal is to cover.</summary>
/// <param name="Shape">A normal laid over it.</param>
/// <param name="LogRelativeMass">ln of its mass by Laplace's approximation, over the mass that was known.</param>
/// <param name="Top">The maximum itself.</param>
internal sealed record Mode(Ellipsoid Shape, double LogRelativeMass, Maximum Top)
{
    /// <summary>A mode of this ln mass moves ln Z by 0.0001, which no usual error would show.</summary>
    private const double NegligibleLogMass = -9;

    /// <summary>A normal is halved until this many of so many draws reach the peak, at most so many times.</summary>
    private const int Reaching = 4,
        Trials = 16,
        MostHalvings = 8;

    public ModeCoverage Coverage { get; init; } = ModeCoverage.Thin;

    /// <summary>Whether its mass is more than slight at the run's tolerance.</summary>
    public bool IsSubstantial { get; init; }

    /// <summary>
    /// A normal over a cusp or a heavy-tailed peak holds far less than the peak does, so this is generous.
    /// </summary>
    public bool MayMatter => LogRelativeMass > NegligibleLogMass - 0.5 * Shape.Dimension;

    public static Points Centres(List<Mode> modes) =>
        new(modes[0].Shape.Dimension, [.. modes.SelectMany(mode => mode.Shape.Mean.ToArray())]);

    /// <summary>
    /// Heavy-tailed normals over some modes. Their masses are rough, so the weights are a low power of them.
    /// </summary>
    public static Density Mixture(List<Mode> modes, double power = 0.25)
    {
        double[] weights = LogSpace.Normalize([.. modes.Select(mode => power * mode.LogRelativeMass)]);
        return new NormalMixture([.. modes.Select(mode => mode.Shape)], weights).WithHeavyTails();
    }

    /// <summary>
    /// The mode with a narrower normal, if draws of its own fall off the peak; else null. A top at the edge of a flat
    /// peak has an open side on every axis, and yet the peak may fill next to none of the normal over them.
    /// </summary>
    public Mode? Narrowed(RandomKey key, TruncatedTarget target)
    {
        for (int halvings = 0; halvings <= MostHalvings; halvings++)
        {
            Mode trial = this with { Shape = Shape.Scaled(Math.Pow(0.5, halvings)) };
            ImportanceSampler sampler = new(target, Mixture([trial]));
            double atTop = Top.Value - sampler.Proposal.LogAt(Top.Place)[0],
                least = atTop - ProposalCoverage.UncoveredLogWeight - Math.Sqrt(Shape.Dimension);
            if (sampler.Draw(key.Split(halvings), Trials).LogWeights.Count(weight => weight > least) >= Reaching)
                return halvings == 0 ? null : trial;
        }
        return null;
    }

    /// <summary>
    /// Whether a point is within the squared distance of a typical draw of this mode, or a little more.
    /// </summary>
    public bool Contains(Points point) => Shape.SquaredDistances(point)[0] < 4 + Shape.Dimension;
}
