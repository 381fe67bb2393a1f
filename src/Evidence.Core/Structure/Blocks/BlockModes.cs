using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>A mode of one variable's density: where it is, its width by its curvature, and the log density.</summary>
internal record struct BlockMode(double Centre, double Width, double Height);

/// <summary>Newton's method on a block, at a pack of points. No lane's steps depend on another's.</summary>
internal static class BlockModes
{
    /// <summary>
    /// A climb has ended within the root of this many widths of the top, and the last step does the rest.
    /// </summary>
    private const double Near = 0.02;

    /// <summary>A step that did not gain is cut to this fraction.</summary>
    private const double Backtrack = 0.2;

    /// <summary>Climbs from the modes' centres, with the prior raised to a power.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Climb(Block block, LaneSlots slots, Span<BlockMode> modes, double power, int mostSteps)
    {
        int[] outputs = block.Expansion!.OutputSlots;
        Span<double> trial = slots[0],
            values = slots[outputs[0]],
            slopes = slots[outputs[1]],
            curvatures = slots[outputs[2]],
            steps = stackalloc double[modes.Length];
        slots[1].Fill(power);
        for (int lane = 0; lane < modes.Length; lane++)
            (trial[lane], steps[lane], modes[lane]) = (
                modes[lane].Centre,
                1,
                modes[lane] with
                {
                    Width = 1,
                    Height = double.NegativeInfinity,
                }
            );
        for (int count = 0, climbing = modes.Length; count < mostSteps && climbing > 0; count++)
        {
            block.Expansion.Execute(slots.Packs, modes.Length);
            for (int lane = 0; lane < modes.Length; lane++)
            {
                ref double step = ref steps[lane];
                if (step == 0)
                    continue;
                (double at, double slope, double curvature) = (trial[lane], slopes[lane], curvatures[lane]);
                if (values[lane] > modes[lane].Height && double.IsFinite(values[lane] + slope + curvature))
                {
                    double width = curvature == 0 ? 1 + Math.Abs(at) : 1 / Math.Sqrt(Math.Abs(curvature)),
                        reach = slope * width;

                    // Where the density is convex, the step is at least a width, which leaves a saddle.
                    step = width * (curvature < 0 ? reach : Math.CopySign(Math.Max(Math.Abs(reach), 1), slope));
                    bool isNear = curvature < 0 && reach * reach < Near;
                    modes[lane] = new(isNear ? at + step : at, width, values[lane]);
                    step = isNear || (slope == 0 && curvature == 0) ? 0 : step;
                }
                else
                    step *= count == 0 ? 0 : Backtrack;
                trial[lane] = modes[lane].Centre + step;
                climbing -= step == 0 ? 1 : 0;
            }
        }
    }
}
