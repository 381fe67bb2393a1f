namespace Evidence.Estimators;

/// <summary>
/// The first look at a joint density, which has no prior to say where to search. Climbs start near the origin, then
/// from far around the best place, and the stand-in prior is made to cover every maximum that may have mass.
/// </summary>
/// <param name="Model">The model over that stand-in.</param>
/// <param name="Maxima">Those maxima, in the density's own coordinates.</param>
internal sealed record JointSurvey(Model Model, Points Maxima) : Finished(new Outcome(null, []))
{
    /// <summary>Like Stan, it tries about a hundred points for a few at which the density is positive.</summary>
    private const int Tries = 128,
        NearClimbs = 4;

    /// <summary>There are this many far climbs of each kind, or fewer, down to 2, where they would be dear.</summary>
    private const int MostFarClimbs = 16,
        FarClimbAxes = 160;

    /// <summary>A climb is restarted, as a memory of walls far from the top can stall it.</summary>
    private const int Passes = 3,
        RoundsPerPass = 60;

    /// <summary>Far starts lie up to 10 to this power away.</summary>
    private const double FarDecades = 3.5;

    /// <summary>The axes that are scanned, which are the first of each parameter.</summary>
    private const int MostScanned = 32;

    /// <summary>A rough mass may be this much too low in ln, and by 1 more for each dimension.</summary>
    private const double Lag = 20;

    /// <summary>
    /// Two climbs ended on one peak if the line from the lower never dips by this much. It is tried at 3/4 of the way,
    /// and then at halves of that.
    /// </summary>
    private const double LeastDip = 0.05;

    private const int DipPoints = 16;

    /// <summary>
    /// A maximum with a value beyond 10 to ± this power is one of arithmetic, as where a variance underflows and a
    /// solver takes its inverse as zero.
    /// </summary>
    private const double MostDecades = 100;

    private const double DifferenceStep = 1e-5;

    public static MethodState Start => new Next("finding the posterior", Of);

    /// <summary>The model over a stand-in that covers some points, and ends at any wall to either side.</summary>
    public static Model Covering(Model model, Points points, Func<Parameter, int, double?>? wall = null) =>
        model.Over(parameter =>
        {
            double[] values = [0, .. parameter.Places.SelectMany(points.Column)];
            return StandInFamily.Covering(
                values.Min(),
                values.Max(),
                wall?.Invoke(parameter, -1),
                wall?.Invoke(parameter, 1)
            );
        });

    private static MethodState Of(Job job)
    {
        RandomKey key = job.Key.Split("survey");
        Model model = job.Target.Model;
        int size = job.Target.Dimension,
            climbs = Math.Clamp(FarClimbAxes / size, 2, MostFarClimbs);
        Objective density = Density(job.Target);

        Points tries = new(Tries, size, Array.ConvertAll(key.Split(0).Uniforms(Tries * size), NearOrigin));
        List<Maximum> near = Climb(density, Positive(density, tries, NearClimbs));
        if (near.Count == 0)
            near = Climb(density, Positive(density, FarFrom(key.Split(2), new double[size]), NearClimbs));
        if (near.MinBy(top => Simd.Dot(top.Point, top.Point)) is not { } nearest)
            return new Finished(new(null, [Findings.NoStart]));

        // The walls are found from the nearest maximum, since rounding can make higher ones beyond them.
        Dictionary<(int Axis, int Side), AxisScan> first = Scans(density, nearest);
        List<Maximum> far = Climb(density, Positive(density, FarFrom(key.Split(1), nearest.Point), 2 * climbs));
        List<Peak> peaks = Peaks(density, [], [.. near.Concat(far).Where(top => top == nearest || !IsArtefact(top))]);
        Maximum best = peaks.MaxBy(peak => peak.LogMass)!.Top;
        AxisScan[] scans = [.. (AreJoined(density, best, nearest) ? first : Scans(density, best)).Values];
        IEnumerable<Points> highest = scans
            .SelectMany(scan => scan.Bumps)
            .OrderByDescending(bump => bump.Value)
            .Take(climbs)
            .Select(bump => bump.Place);
        Points bumps = Points.Concat([tries.Slice(0, 0), .. highest]);
        peaks = Peaks(density, peaks, Climb(density, bumps).FindAll(top => !IsArtefact(top)));
        double least = peaks.Max(peak => peak.LogMass) - Lag - size;
        Points maxima = Points.Concat([.. peaks.Where(peak => peak.LogMass >= least).Select(peak => peak.Top.Place)]);
        Points covered = Points.Concat([maxima, .. scans.Select(scan => scan.Reach())]);
        return new JointSurvey(Covering(model, covered, Wall), maxima);

        // A parameter's values share a stand-in, so it takes the outermost of their walls.
        double? Wall(Parameter parameter, int side) =>
            side * parameter.Places.Max(axis => side * first.GetValueOrDefault((axis, side))?.Wall);

        bool IsArtefact(Maximum top) =>
            first.Any(scan => scan.Key.Side * (top.Point[scan.Key.Axis] - scan.Value.Wall) > 0)
            || model
                .Parts.UserValues!.At(new(model.Prior.Layout, top.Place, 0, 1))
                .Values.Any(value => value != 0 && !(Math.Abs(Math.Log10(Math.Abs(value))) < MostDecades));

        static double NearOrigin(double uniform) => StandInFamily.NearOrigin * (2 * uniform - 1);
    }

    /// <summary>ln of the density itself. Under a standard normal prior, the coordinates are its own.</summary>
    private static Objective Density(Target whole)
    {
        const double Everywhere = 1e30;
        Target target = whole.For(whole.Model.Over(_ => Prior.Normal(0, 1)));
        Points corner = new(1, target.Dimension, Arrays.Filled(target.Dimension, Everywhere));
        return new(new TruncatedTarget(target).Including(corner), draws => [.. draws.LogLikelihoods])
        {
            Gradients = points =>
            {
                target.CountGradients(points.Count);
                return target.Gradients(points, target.Scheduler);
            },
        };
    }

    /// <summary>The first few of the points at which the density is positive. The rest are not called.</summary>
    private static Points Positive(Objective density, Points points, int count)
    {
        List<int> found = [];
        for (int start = 0; start < points.Count && found.Count < count; start += count)
        {
            double[] values = density.At(points.Slice(start, Math.Min(count, points.Count - start)));
            found.AddRange(Arrays.Where(values.Length, i => double.IsFinite(values[i])).Select(i => start + i));
        }
        return points.Pick([.. found.Take(count)]);
    }

    /// <summary>Every other start has a distance for each axis, since a logarithm cannot go as far as a mean.</summary>
    private static Points FarFrom(RandomKey key, double[] centre)
    {
        Points starts = key.Split(0).NormalPoints(Tries, centre.Length);
        double[] decades = key.Split(1).Uniforms(Tries * centre.Length);
        for (int i = 0; i < Tries; i++)
        for (int axis = 0; axis < centre.Length; axis++)
            starts.Row(i)[axis] =
                centre[axis] + starts[i][axis] * Math.Pow(10, FarDecades * decades[i * centre.Length + i % 2 * axis]);
        return starts;
    }

    private static List<Maximum> Climb(Objective density, Points starts)
    {
        Bfgs bfgs = new(density, Shape: null) { MostRounds = RoundsPerPass, LongestStep = double.MaxValue };
        List<Maximum> tops = bfgs.Maximise(starts, density.At(starts));
        for (int pass = 1; pass < Passes && tops.Count > 0; pass++)
            tops = bfgs.Maximise(Points.Concat([.. tops.Select(top => top.Place)]), [.. tops.Select(top => top.Value)]);
        return tops;
    }

    /// <summary>
    /// The known peaks, and the maxima that are none of them. A hierarchy's density is highest in its funnel, where
    /// there is no mass, so height is multiplied by the width on each axis, 1/√(−∂²ln p), up to 1.
    /// </summary>
    private static List<Peak> Peaks(Objective density, List<Peak> known, List<Maximum> tops)
    {
        List<Peak> peaks = [.. known];
        foreach (Maximum top in tops.OrderByDescending(top => top.Value))
        {
            int size = top.Point.Length;
            if (peaks.Exists(peak => AreJoined(density, top, peak.Top)))
                continue;
            Points moved = top.Place.Pick(new int[size + 1]);
            for (int axis = 0; axis < size; axis++)
                moved.Row(axis)[axis] += DifferenceStep;
            Points slopes = density.Gradients!(moved);
            peaks.Add(new(top, top.Value + Enumerable.Range(0, size).Sum(axis => Math.Log(Width(axis)))));

            double Width(int axis) =>
                1 / Math.Sqrt(double.MaxNumber((slopes[size][axis] - slopes[axis][axis]) / DifferenceStep, 1));
        }
        return peaks;
    }

    private static Dictionary<(int Axis, int Side), AxisScan> Scans(Objective density, Maximum top) =>
        density
            .Target.Target.Model.Prior.Parameters.SelectMany(parameter => parameter.Places.Index())
            .OrderBy(place => place.Index)
            .Take(MostScanned)
            .SelectMany(place => new[] { (Axis: place.Item, Side: -1), (Axis: place.Item, Side: 1) })
            .ToDictionary(way => way, way => AxisScan.Of(density, top, way.Axis, way.Side));

    private static bool AreJoined(Objective density, Maximum first, Maximum second)
    {
        (Maximum lower, Maximum higher) = first.Value < second.Value ? (first, second) : (second, first);
        Points line = lower.Place.Pick(new int[DipPoints]);
        for (int k = 0; k < DipPoints; k++)
        for (int axis = 0; axis < line.Dimension; axis++)
            line.Row(k)[axis] += Math.ScaleB(0.75, -k) * (higher.Point[axis] - lower.Point[axis]);
        return Array.TrueForAll(density.At(line), value => value > lower.Value - LeastDip);
    }

    private sealed record Peak(Maximum Top, double LogMass);
}
