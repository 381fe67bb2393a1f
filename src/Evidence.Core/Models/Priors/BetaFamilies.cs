using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>Arguments: a, b, ln B(a, b).</summary>
internal sealed class BetaFamily : WideFamily
{
    public static readonly BetaFamily Instance = new();

    /// <summary>The share with these log odds, kept strictly between 0 and 1.</summary>
    [MethodImpl(Simd.Hot)]
    public static Wide Share(Wide logOdds) =>
        Wide.Min(Wide.Max(1 / (1 + WideMath.Exp(-logOdds)), Smallest), Math.BitDecrement(1));

    /// <inheritdoc cref="Share(Wide)"/>
    public static Node Share(Node logOdds) => Node.Clamp(Node.Logistic(logOdds), Smallest, Math.BitDecrement(1));

    public override string Describe(in Prior prior) => Call("Beta", prior.First, prior.Second);

    [MethodImpl(Simd.Hot)]
    public override Wide FromNormal(in PriorLanes prior, Wide normal) => Share(Law(prior).FromNormal(normal));

    protected override void ToNormal(in PriorLanes prior, Wide values, Span<double> normal) =>
        LogConcaveLaw.ToNormal(Law(prior), LogOfPositive(values) - LogOfPositive(1 - values), normal);

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Beta(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        Share(QuantileNodes.LogitBeta(prior.First, prior.Second, normal));

    /// <summary>The log odds, as ln(a/b) + variable × √(1/a + 1/b).</summary>
    public override (Node Value, Node LogDensity) Standardised(PriorNodes prior, Node variable)
    {
        Node factor = Node.Min(LargestExactShape / Node.Min(prior.First, prior.Second), 1),
            a = factor * prior.First,
            b = factor * prior.Second,
            width = Node.Sqrt(1 / a + 1 / b),
            logOdds = Node.Log(a / b) + width * variable,
            constant = Node.Log(width) - Special.LogBeta(a, b);
        constant = Node.Select(Node.Less(a + b, QuantileNodes.LargestShape), constant, double.NaN);
        return (Share(logOdds), a * logOdds - (a + b) * Node.Softplus(logOdds) + constant);
    }

    public override LocationScale? LawOf(PriorNodes prior) =>
        new(
            QuantileNodes.LogGammaMean(prior.First) - QuantileNodes.LogGammaMean(prior.Second),
            Node.Sqrt(QuantileNodes.LogGammaVariance(prior.First) + QuantileNodes.LogGammaVariance(prior.Second))
        );

    public static LogitBetaLaw Law(in PriorLanes prior) => new(prior.First, prior.Second, prior.Third);
}

/// <summary>Stick breaking: share k takes a Beta(αₖ, Σ later α) part of what is left.</summary>
internal sealed class DirichletFamily : PriorFamily, IBatchFamily
{
    private readonly double[] concentrations;
    private readonly Prior[] breaks;

    /// <summary>With every concentration 1, a break is Beta(1, b), whose upper tail at x is (1 − x)ᵇ.</summary>
    private readonly bool isFlat;

    public DirichletFamily(double[] concentrations)
    {
        if (concentrations.Length < 2)
            throw new EvidenceException("Prior.Dirichlet: give at least two concentrations.");
        this.concentrations = [.. concentrations];
        foreach (double concentration in concentrations)
            Require.Positive(concentration, "each concentration", "Dirichlet");
        isFlat = Array.TrueForAll(concentrations, concentration => concentration == 1);
        breaks = new Prior[concentrations.Length - 1];
        for (int i = 0; i < breaks.Length; i++)
            breaks[i] = Prior.Beta(concentrations[i], Simd.Sum(concentrations.AsSpan(i + 1)));
    }

    public override int Length => concentrations.Length;

    public override int Dimension => breaks.Length;

    public bool IsSymmetric => concentrations.Distinct().Count() == 1;

    public override string Describe(in Prior prior) => Call("Dirichlet", concentrations);

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        if (isFlat)
        {
            FlatFromNormal(normal, values[..Length]);
            return;
        }
        double left = 1;
        for (int start = 0; start < breaks.Length; start += Wide.Count)
        {
            Wide logOdds = LawsFrom(start).FromNormal(Wide.Load(normal[start..breaks.Length])),
                taken = BetaFamily.Share(logOdds),
                kept = BetaFamily.Share(-logOdds);
            for (int lane = 0; lane < Math.Min(Wide.Count, breaks.Length - start); lane++)
            {
                values[start + lane] = Math.Max(left * taken[lane], ScalarFamily.Smallest);
                left *= kept[lane];
            }
        }
        values[^1] = Math.Max(left, ScalarFamily.Smallest);
    }

    [MethodImpl(Simd.Hot)]
    public Points FromNormal(Points normal)
    {
        Points values = new(normal.Count, Length);
        if (isFlat)
        {
            for (int i = 0; i < normal.Count; i++)
                FlatFromNormal(normal[i], values.Row(i));
            return values;
        }
        Span<double> lanes = stackalloc double[Wide.Count];
        for (int start = 0; start < normal.Count; start += Wide.Count)
        {
            Span<double> column = lanes[..Math.Min(Wide.Count, normal.Count - start)];
            Wide left = 1;
            for (int i = 0; i < breaks.Length; i++)
            {
                normal.ReadColumn(i, start, column);
                Wide logOdds = BetaFamily.Law(PriorLanes.Of(breaks[i])).FromNormal(Wide.Load(column));
                Wide.Max(left * BetaFamily.Share(logOdds), ScalarFamily.Smallest).Store(column);
                values.WriteColumn(i, start, column);
                left *= BetaFamily.Share(-logOdds);
            }
            Wide.Max(left, ScalarFamily.Smallest).Store(column);
            values.WriteColumn(breaks.Length, start, column);
        }
        return values;
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        if (isFlat)
        {
            FlatToNormal(values[..Length], normal);
            return;
        }
        for (int i = 0; i < breaks.Length; i++)
            normal[i] = Math.Log(values[i]) - Math.Log(Simd.Sum(values[(i + 1)..]));
        for (int start = 0; start < breaks.Length; start += Wide.Count)
        {
            Span<double> logOdds = normal[start..Math.Min(start + Wide.Count, breaks.Length)];
            LogConcaveLaw.ToNormal(LawsFrom(start), Wide.Load(logOdds), logOdds);
        }
    }

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values) =>
        Evidence.LogDensity.Dirichlet(values, concentrations);

    public override PriorMap MapOf(PriorNodes prior) => MapOf(Array.ConvertAll(concentrations, value => (Node)value));

    public static PriorMap MapOf(Node[] concentrations) =>
        coordinate =>
        {
            Node[] later = new Node[concentrations.Length],
                values = new Node[concentrations.Length];
            for (int i = later.Length - 2; i >= 0; i--)
                later[i] = later[i + 1] + concentrations[i + 1];
            Node left = 1;
            for (int i = 0; i < values.Length - 1; i++)
            {
                Node normal = coordinate(BetaFamily.Instance.LawOf(new(concentrations[i], later[i], 0))),
                    logOdds = QuantileNodes.LogitBeta(concentrations[i], later[i], normal);
                values[i] = Node.Max(left * BetaFamily.Share(logOdds), ScalarFamily.Smallest);
                left *= BetaFamily.Share(-logOdds);
            }
            values[^1] = Node.Max(left, ScalarFamily.Smallest);
            return values;
        };

    private static void FlatFromNormal(ReadOnlySpan<double> normal, Span<double> values)
    {
        double left = 1;
        for (int i = 0; i < values.Length - 1; i++)
        {
            double logKept = StandardNormal.LogBelow(-normal[i]) / (values.Length - 1 - i);
            values[i] = Math.Max(-left * LogSpace.ExpMinusOne(logKept), ScalarFamily.Smallest);
            left *= Math.Exp(logKept);
        }
        values[^1] = Math.Max(left, ScalarFamily.Smallest);
    }

    private static void FlatToNormal(ReadOnlySpan<double> values, Span<double> normal)
    {
        double later = values[^1];
        for (int i = values.Length - 2; i >= 0; later += values[i--])
        {
            double logAbove = -(values.Length - 1 - i) * LogSpace.LogOnePlus(values[i] / later);
            normal[i] =
                values[i] >= 0 && later >= 0
                    ? NormalQuantile.OfTails(LogSpace.Complement(logAbove), logAbove)
                    : double.NaN;
        }
    }

    private LogitBetaLaw LawsFrom(int start) => BetaFamily.Law(PriorLanes.Of(breaks.AsSpan(start)));
}
