using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// The trapezoid rule for a block, at a pack of points. Modes are sought from the prior's centre and from the
/// likelihood's peak. The rule is even in t, where x = m + s sinh y and y = y₂ + asinh(σ sinh t), so that its nodes are
/// dense at both modes and spread geometrically away from them. Its error then falls exponentially with the nodes.
/// </summary>
internal sealed class Quadrature(LaneSlots slots, int lanes) : IBlockRule
{
    /// <summary>The map is nearly linear within this many widths of a mode.</summary>
    private const double Widths = 2;

    /// <summary>The first step in t, which puts nodes 0.8 widths apart at a mode.</summary>
    private const double FirstStep = 0.4;

    /// <summary>If doubling the step changes the sum by less than this, its own error is about the square.</summary>
    private const double Converged = 1e-2;

    /// <summary>Each halving doubles the cost, and the draws correct what is left.</summary>
    private const int MostHalvings = 3;

    /// <summary>A node with less of the sum than this ends a tail, and a mode with less is ignored.</summary>
    private const double Negligible = 1e-6;

    /// <summary>The nodes on each side, which span 25 orders of magnitude.</summary>
    private const int MostNodes = 144;

    /// <summary>A likelihood may have no peak, so its climb is short.</summary>
    private const int StepsToMode = 30,
        StepsToPeak = 6;

    /// <summary>
    /// Draws come from a rule this many times finer, which also spans this much of the prior's variable.
    /// </summary>
    private const int Finer = 3;
    private const double PriorBulk = 5;

    /// <summary>
    /// What a block usually takes: steps of its climbs, nodes, and the cost of placing and adding one.
    /// </summary>
    public const int UsualSteps = 12,
        UsualNodes = 30,
        NodeCost = 40;

    private readonly BlockMode[] fromPrior = new BlockMode[lanes],
        fromPeak = new BlockMode[lanes];

    // m, ½ s exp(±y₂), σ, ½ σ exp(±shift), and the log density that is taken out.
    private readonly double[] centres = new double[Pack.Width],
        aboves = new double[Pack.Width],
        belows = new double[Pack.Width],
        narrowings = new double[Pack.Width],
        rising = new double[Pack.Width],
        falling = new double[Pack.Width],
        heights = new double[Pack.Width];

    // The range of t, in first steps.
    private readonly double[] lows = new double[lanes],
        highs = new double[lanes];

    private readonly double[] terms = new double[Pack.Width],
        sums = new double[lanes],
        coarser = new double[lanes];

    private Block block = null!;

    public static double Cost(Block block) =>
        UsualSteps * (block.Expansion!.Cost + NodeCost) + UsualNodes * (block.LogDensity.Cost + NodeCost);

    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> LogIntegrals(Block next)
    {
        block = next;
        Array.Clear(fromPrior);
        BlockModes.Climb(block, slots, fromPrior, power: 1, StepsToMode);
        fromPrior.CopyTo(fromPeak, 0);
        BlockModes.Climb(block, slots, fromPeak, power: 0, StepsToPeak);
        BlockModes.Climb(block, slots, fromPeak, power: 1, StepsToMode);
        for (int lane = 0; lane < lanes; lane++)
            Place(lane, fromPrior[lane], fromPeak[lane]);
        Array.Clear(sums);
        Array.Clear(coarser);
        Sweep(highs, 1, first: 0);
        Sweep(lows, -1, first: 1);
        Refine();
        for (int lane = 0; lane < lanes; lane++)
            sums[lane] = heights[lane] + Math.Log(FirstStep * sums[lane]);
        return sums;
    }

    /// <summary>
    /// A node of a finer rule, drawn by its weight, and ln of that rule's sum. The rule is shifted at random, so the
    /// sum is unbiased and the node is a properly weighted draw. It follows <see cref="LogIntegrals"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Draw(RandomKey key, Span<double> values, Span<double> logSums)
    {
        Span<double> uniforms = stackalloc double[2 * Pack.Width],
            chosen = stackalloc double[lanes];
        Span<int> counts = stackalloc int[lanes];
        key.FillUniform(uniforms);
        int most = 0;
        for (int lane = 0; lane < lanes; lane++)
        {
            double low = Math.Max(Math.Min(lows[lane], StepsTo(lane, -PriorBulk)), -MostNodes),
                high = Math.Min(Math.Max(highs[lane], StepsTo(lane, PriorBulk)), MostNodes);
            Shift(lane, low + uniforms[lane] / Finer);
            counts[lane] = (int)(Finer * (high - low)) + 1;
            most = Math.Max(most, counts[lane]);
        }
        logSums.Clear();
        for (int node = 0; node < most; node++)
        {
            Evaluate((double)node / Finer);
            for (int lane = 0; lane < lanes; lane++)
            {
                if (node >= counts[lane] || terms[lane] == 0)
                    continue;

                // The node replaces the choice with its share of the sum so far, and what is left of the uniform serves
                // on.
                logSums[lane] += terms[lane];
                ref double uniform = ref uniforms[Pack.Width + lane];
                double share = terms[lane] / logSums[lane];
                if (uniform < share)
                    (chosen[lane], uniform) = (slots[0][lane], key.Uniform(Pack.Width * (2 + node) + lane));
                else
                    uniform = (uniform - share) / (1 - share);
            }
        }
        chosen.CopyTo(slots[0]);
        block.Value.Execute(slots.Packs, lanes);
        slots[block.Value.OutputSlots[0]][..lanes].CopyTo(values);
        for (int lane = 0; lane < lanes; lane++)
            logSums[lane] = heights[lane] + Math.Log(FirstStep / Finer * logSums[lane]);
    }

    /// <summary>
    /// Sets a lane's map, and the range that the rule must cover to reach the first mode from the second.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Place(int lane, BlockMode first, BlockMode second)
    {
        double gap = second.Centre - first.Centre;
        bool isSame = Math.Abs(gap) < Math.Min(first.Width, second.Width);
        double ratio = isSame ? 0 : Math.Exp(second.Height - first.Height) * second.Width / first.Width;
        (first, second) = ratio > 1 / Negligible ? (second, second) : (first, ratio > Negligible ? second : first);
        double width = Widths * first.Width;
        (centres[lane], heights[lane]) = (first.Centre, Math.Max(first.Height, second.Height));
        (aboves[lane], belows[lane], narrowings[lane], lows[lane], highs[lane]) = (0.5 * width, 0.5 * width, 1, 0, 0);
        if (first.Centre != second.Centre)
        {
            double offset = Math.Exp(Math.Asinh(gap / width));
            (aboves[lane], belows[lane]) = (0.5 * width * offset, 0.5 * width / offset);
            narrowings[lane] = Math.Min(Widths * second.Width / double.Hypot(width, gap), 1);
            (gap > 0 ? lows : highs)[lane] = StepsTo(lane, first.Centre);
        }
        Shift(lane, 0);
    }

    /// <summary>The t of a value of the variable, in first steps.</summary>
    private double StepsTo(int lane, double variable)
    {
        double half = Math.Sqrt(aboves[lane]) * Math.Sqrt(belows[lane]),
            fromSecond = Math.Asinh(0.5 * (variable - centres[lane]) / half) - Math.Log(aboves[lane] / half);
        return Math.Asinh(Math.Sinh(fromSecond) / narrowings[lane]) / FirstStep;
    }

    /// <summary>
    /// Adds nodes on one side until each lane is past its end and they are negligible, and moves the ends there.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Sweep(double[] ends, int side, int first)
    {
        Span<bool> hasEnded = stackalloc bool[lanes];
        for (int node = first, going = lanes; going > 0; node++)
        {
            Evaluate(side * node);
            for (int lane = 0; lane < lanes; lane++)
            {
                if (hasEnded[lane])
                    continue;
                sums[lane] += terms[lane];
                coarser[lane] += node % 2 == 0 ? 2 * terms[lane] : 0;
                if (node == MostNodes || !(node <= side * ends[lane] || terms[lane] > Negligible * sums[lane]))
                    (hasEnded[lane], ends[lane], going) = (true, side * node, going - 1);
            }
        }
    }

    /// <summary>Halves the step for the lanes whose sums still change.</summary>
    [MethodImpl(Simd.Hot)]
    private void Refine()
    {
        Span<int> counts = stackalloc int[lanes];
        for (int parts = 1; parts < 1 << MostHalvings; parts *= 2)
        {
            int most = 0;
            for (int lane = 0; lane < lanes; lane++)
            {
                bool isChanging = Math.Abs(sums[lane] - coarser[lane]) > Converged * sums[lane];
                counts[lane] = isChanging ? parts * (int)(highs[lane] - lows[lane]) : 0;
                (coarser[lane], sums[lane]) = (sums[lane], isChanging ? 0.5 * sums[lane] : sums[lane]);
                most = Math.Max(most, counts[lane]);
                if (isChanging)
                    Shift(lane, lows[lane]);
            }
            for (int node = 0; node < most; node++)
            {
                Evaluate((node + 0.5) / parts);
                for (int lane = 0; lane < lanes; lane++)
                    sums[lane] += node < counts[lane] ? terms[lane] * (0.5 / parts) : 0;
            }
        }
    }

    /// <summary>
    /// The density times dx/dt, at so many first steps beyond each lane's shift. Where it is not a number it counts as
    /// zero.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Evaluate(double steps)
    {
        Span<double> variables = slots[0],
            logDensities = slots[block.LogDensity.OutputSlots[0]];
        double growth = Math.Exp(FirstStep * steps),
            decay = 1 / growth;
        for (int lane = 0; lane < lanes; lane += Wide.Count)
        {
            // exp(±asinh a) is √(1 + a²) + |a| or its reciprocal, which cancels nothing.
            Wide up = growth * Wide.Load(in rising[lane]),
                down = decay * Wide.Load(in falling[lane]),
                sinh = up - down,
                cosh = Wide.Sqrt(Wide.MultiplyAdd(sinh, sinh, 1)),
                outward = Wide.Abs(sinh) + cosh,
                reciprocal = 1 / (outward * cosh),
                inward = reciprocal * cosh,
                isLeft = Wide.LessThan(sinh, 0),
                above = Wide.Load(in aboves[lane]) * Wide.Select(isLeft, inward, outward),
                below = Wide.Load(in belows[lane]) * Wide.Select(isLeft, outward, inward);
            (above - below + Wide.Load(in centres[lane])).Store(ref variables[lane]);
            ((above + below) * (up + down) * (reciprocal * outward)).Store(ref terms[lane]);
        }
        block.LogDensity.Execute(slots.Packs, lanes);
        for (int lane = 0; lane < lanes; lane += Wide.Count)
        {
            Wide term =
                Wide.Load(in terms[lane])
                * WideMath.InlineExp(Wide.Load(in logDensities[lane]) - Wide.Load(in heights[lane]));
            (term & Wide.GreaterThan(term, 0)).Store(ref terms[lane]);
        }
    }

    /// <summary>Moves a lane's nodes by so many first steps.</summary>
    private void Shift(int lane, double steps)
    {
        double growth = steps == 0 ? 1 : Math.Exp(FirstStep * steps);
        (rising[lane], falling[lane]) = (0.5 * narrowings[lane] * growth, 0.5 * narrowings[lane] / growth);
    }
}
