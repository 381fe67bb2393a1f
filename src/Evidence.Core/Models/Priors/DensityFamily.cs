namespace Evidence.Models;

/// <summary>
/// A user's density on a range, tabulated so that its logarithm is straight between knots. The prior is that table, so
/// its map and its density agree, and its mass is 1, to rounding.
/// </summary>
internal sealed class DensityFamily : ScalarFamily
{
    /// <summary>
    /// The first grid has this many equal cells, and is tried at their ends and middles. A normal peak shows over about
    /// 12 sd, so one is found if its sd is a millionth of the range or more.
    /// </summary>
    private const int EqualCells = 1 << 15;

    /// <summary>More cells shrink towards 0 over six decades, since a wide range often has its detail there.</summary>
    private const int ShrinkingCells = 1 << 12;

    private const double Shrinkage = 1e-6;

    /// <summary>The error allowed in ln density at a cell's middle. It bounds the error that ln Z inherits.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>An error in ln density that is far beyond that, and shows a feature which the table lacks.</summary>
    private const double Missed = 0.01;

    /// <summary>
    /// A cell is not halved below these fractions of its place and of the range: it holds a jump or a pole.
    /// </summary>
    private const double FinestOfPlace = 1e-13,
        FinestOfRange = 1e-60;

    /// <summary>The share of the mass that may lie in such cells.</summary>
    private const double MostUnresolved = 1e-4;

    private const int MostKnots = 1_000_000;

    private readonly double[] knots,
        logDensities;

    /// <summary>The mass below and above each knot. Each tail is summed from its own end, to keep its digits.</summary>
    private readonly double[] below,
        above;

    private readonly Func<double, double> density;
    private readonly Capture[] captures;

    /// <summary>ln of the integral of the user's function.</summary>
    private readonly double logScale;

    public DensityFamily(Func<double, double> density, double low, double high)
    {
        (knots, double[] logs) = Tabulate(density, low, high);
        (this.density, captures) = (density, CaptureSearch.Of(density));
        double largest = Simd.Max(logs);
        logDensities = Array.ConvertAll(logs, log => log - largest);
        double[] masses =
        [
            .. Enumerable.Range(0, knots.Length - 1).Select(cell => Mass(cell, knots[cell], knots[cell + 1])),
        ];
        double total = Simd.Sum(masses);
        if (!(total > 0))
            throw Refusal(
                $"the density is zero wherever it was tried from {Format.Number(low)} to {Format.Number(high)}"
            );
        int[] finest = Arrays.Where(masses.Length, cell => IsFinest(knots[cell], knots[cell + 1], high - low));
        if (finest.Sum(cell => masses[cell]) > MostUnresolved * total)
            throw Refusal(
                "the density has no finite integral, or too sharp a peak, near "
                    + Format.Number(knots[finest.MaxBy(cell => masses[cell])])
            );

        logScale = largest + Math.Log(total);
        logDensities = Array.ConvertAll(logDensities, log => log - Math.Log(total));
        (below, above) = (new double[knots.Length], new double[knots.Length]);
        for (int cell = 0; cell < masses.Length; cell++)
        {
            below[cell + 1] = below[cell] + masses[cell] / total;
            above[^(cell + 2)] = above[^(cell + 1)] + masses[^(cell + 1)] / total;
        }
    }

    public override string Describe(in Prior prior) =>
        Call(
            "FromDensity quartiles",
            [.. ((double[])[0.25, 0.5, 0.75]).Select(quartile => At(NormalQuantile.Of(quartile)))]
        );

    public override double FromNormal(in Prior prior, double normal) => At(normal);

    public override double ToNormal(in Prior prior, double value)
    {
        if (!(value > knots[0] && value < knots[^1]))
            return value <= knots[0] ? double.NegativeInfinity : double.PositiveInfinity;
        int cell = CellOf(value);
        return NormalQuantile.OfTails(
            Math.Log(below[cell] + Mass(cell, knots[cell], value)),
            Math.Log(above[cell + 1] + Mass(cell, value, knots[cell + 1]))
        );
    }

    public override double LogDensity(in Prior prior, double value) =>
        value >= knots[0] && value <= knots[^1] ? LogAt(CellOf(value), value) : double.NegativeInfinity;

    /// <summary>
    /// The first of these values at which the table is not the density. There is none if the function's variables have
    /// changed, since the table is of the function as it was.
    /// </summary>
    public double? FirstMissed(IEnumerable<double> values)
    {
        if (Array.Exists(captures, capture => capture.HasChanged))
            return null;
        foreach (double value in values)
        {
            int cell = CellOf(value);
            bool isResolved =
                value > knots[0] && value < knots[^1] && !IsFinest(knots[cell], knots[cell + 1], knots[^1] - knots[0]);
            if (
                isResolved
                && density(value) is (>= Smallest or 0) and double exact
                && Math.Abs(Math.Log(exact) - logScale - LogAt(cell, value)) > Missed
            )
                return value;
        }
        return null;
    }

    private static List<double> FirstGrid(double low, double high)
    {
        List<double> ends = [];
        for (int cell = 1; cell < EqualCells; cell++)
            ends.Add(low + (high - low) * cell / EqualCells);
        for (int cell = 1; cell <= ShrinkingCells; cell++)
        {
            double share = Math.Pow(Shrinkage, (double)cell / ShrinkingCells);
            ends.AddRange(low * share, high * share);
        }
        ends.Sort();
        return ends;
    }

    private static (double[] Knots, double[] LogDensities) Tabulate(
        Func<double, double> density,
        double low,
        double high
    )
    {
        // The ends are taken from just inside, where a density that is infinite or undefined on them has a value.
        double first = Math.Max(Math.BitIncrement(low), low + FinestOfRange * (high - low)),
            last = Math.Min(Math.BitDecrement(high), high - FinestOfRange * (high - low));
        List<double> knots = [first],
            logs = [LogOf(first)];
        foreach (double end in FirstGrid(low, high).Append(last))
            if (end > knots[^1] && end <= last)
                ExtendTo(end, LogOf(end));
        return ([.. knots], [.. logs]);

        void ExtendTo(double end, double logAtEnd)
        {
            if (knots.Count > MostKnots)
                throw Refusal($"the density is too rough to tabulate near {Format.Number(end)}");
            if (!IsFinest(knots[^1], end, high - low))
            {
                double middle = 0.5 * (knots[^1] + end),
                    log = LogOf(middle);
                bool isZero = double.IsNegativeInfinity(Math.Max(log, Math.Max(logs[^1], logAtEnd)));
                if (!isZero && !(Math.Abs(log - 0.5 * (logs[^1] + logAtEnd)) <= Tolerance))
                {
                    ExtendTo(middle, log);
                    ExtendTo(end, logAtEnd);
                    return;
                }
            }
            knots.Add(end);
            logs.Add(logAtEnd);
        }

        double LogOf(double value) =>
            density(value) switch
            {
                >= 0 and < Smallest => double.NegativeInfinity,
                > 0 and < double.PositiveInfinity and double positive => Math.Log(positive),
                double other => throw Refusal(
                    $"the density must be finite and not negative, but is {Format.Number(other)} "
                        + $"at {Format.Number(value)}"
                        + (other < 0 ? ". Give the density itself, not its logarithm" : "")
                ),
            };
    }

    private static bool IsFinest(double start, double end, double range) =>
        end - start <= Math.Max(FinestOfPlace * Math.Abs(end), FinestOfRange * range);

    private static EvidenceException Refusal(string reason) => new($"Prior.FromDensity: {reason}.");

    /// <summary>The last cell whose start passes a test that the first passes.</summary>
    private int LastCell(Func<int, bool> test)
    {
        int low = 0;
        for (int high = knots.Length - 1; high - low > 1; )
        {
            int middle = (low + high) / 2;
            (low, high) = test(middle) ? (middle, high) : (low, middle);
        }
        return low;
    }

    private int CellOf(double value) => LastCell(knot => knots[knot] <= value);

    /// <summary>The nearer tail is followed inwards, to the place in its last cell where it reaches its mass.</summary>
    private double At(double normal)
    {
        double tail = Math.Max(StandardNormal.Below(-Math.Abs(normal)), Smallest);
        bool isLower = normal <= 0;
        int cell = isLower ? LastCell(knot => below[knot] < tail) : LastCell(knot => above[knot] >= tail),
            from = isLower ? cell : cell + 1;
        double flatStep = (isLower ? tail - below[from] : above[from] - tail) / Math.Exp(logDensities[from]),
            growth = Math.Max(Slope(cell) * flatStep, Math.BitIncrement(-1)),
            step = growth == 0 ? flatStep : flatStep * LogSpace.LogOnePlus(growth) / growth;
        return Math.Clamp(knots[from] + step, knots[cell], knots[cell + 1]);
    }

    /// <summary>Not finite for a cell with a zero at an end, which has no mass.</summary>
    private double Slope(int cell) => (logDensities[cell + 1] - logDensities[cell]) / (knots[cell + 1] - knots[cell]);

    private double LogAt(int cell, double value) =>
        double.IsFinite(Slope(cell))
            ? logDensities[cell] + Slope(cell) * (value - knots[cell])
            : double.NegativeInfinity;

    private double Mass(int cell, double start, double end)
    {
        double fall = Math.Abs(Slope(cell)) * (end - start);
        return double.IsFinite(fall)
            ? Math.Exp(Math.Max(LogAt(cell, start), LogAt(cell, end)))
                * (end - start)
                * (fall == 0 ? 1 : -LogSpace.ExpMinusOne(-fall) / fall)
            : 0;
    }
}
