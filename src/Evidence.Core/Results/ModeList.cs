using Evidence.Estimators;

namespace Evidence.Results;

/// <summary>Sorts the draws of a posterior into its separate modes.</summary>
internal static class ModeList
{
    /// <summary>Clustering costs the square of the dimension, and needs several draws for each.</summary>
    private const int MostAxes = 150;

    /// <summary>Up to this many components, each of their orders is listed as a mode of its own.</summary>
    private const int MostListedComponents = 3;

    /// <summary>
    /// Angles are clustered on a ring of this width, as points on a circle itself would have no volume.
    /// </summary>
    private const double RingWidth = 0.15;

    /// <summary>The modes of some draws, largest first. None if there are too many parameters to tell.</summary>
    public static PosteriorMode[] Of(Posterior posterior, double logEvidence, SearchSummary search)
    {
        Posterior sampled = posterior.Outer ?? posterior;
        if (sampled.Source is not ({ } model, { } draws) || draws.Points.Dimension is 0 or > MostAxes)
            return [];
        double[] weights = [.. posterior.WeightSpan];
        Points points = draws.Points;
        Points values = sampled.Values;
        Posterior shown = posterior;
        long copies = 1;
        if (RuleFor(search.Symmetry, WeightedPoints.Of(points, weights)) is { } rule)
        {
            points = rule.Canonical(points);
            values = model.Prior.ToValues(points);
            shown = model.Parts.UserValues is { } own
                ? new(own.Names, own.At(new(model.Prior.Layout, values, 0, values.Count)), weights)
                : new([.. sampled.Names], values, weights);
            copies = (long)Math.Round(Math.Exp(rule.Exchange.LogOrders));
        }

        // On a ring the prior is flat, so the map's normal density is taken out again.
        double[] logDensities = draws.LogTargets();
        foreach (int axis in search.AngleAxes)
            Simd.AddScaled(logDensities, -1, Array.ConvertAll(points.Column(axis), StandardNormal.LogDensity));
        IEnumerable<int[]> groups = ByDiscreteValues(model.Prior, values, weights);
        for (int axis = 0; axis < points.Dimension; axis++)
            groups = ByGaps(groups, points.Column(axis), weights, search.AngleAxes.Contains(axis));
        points = OnRings(points, search.AngleAxes);
        string[] names = [.. shown.Names];
        Dictionary<int, Circle> circles = model.Prior.CirclesOf(search.AngleAxes);
        circles = model.Parts.UserValues is null
            ? circles.ToDictionary(circle => Array.IndexOf(names, sampled.Names[circle.Key]), circle => circle.Value)
            : sampled.Carried(circles, names, posterior.Values);
        List<int[]> modes = [.. groups.SelectMany(Separated)];
        return [.. modes.Select(Summarised).OrderByDescending(mode => mode.Probability)];

        IEnumerable<int[]> Separated(int[] group) =>
            SeparateModes
                .Of(points.Pick(group), Arrays.Pick(weights, group), Arrays.Pick(logDensities, group))
                .Select(members => Array.ConvertAll(members, member => group[member]));

        PosteriorMode Summarised(int[] members)
        {
            double[] own = Arrays.Pick(weights, members);
            double probability = modes.Count == 1 ? 1 : Simd.Sum(own);
            Posterior part = new(names, shown.Values.Pick(members), Array.ConvertAll(own, w => w / probability))
            {
                Circles = circles,
            };
            bool isWhole = modes.Count == 1 && copies == 1 && search.AngleAxes.Length == 0;
            return new(probability, logEvidence + Math.Log(probability), isWhole ? posterior.Summary : part.Summary)
            {
                Copies = copies,
            };
        }
    }

    /// <summary>The draws in groups, between which some discrete parameter has values that are seldom taken.</summary>
    private static IEnumerable<int[]> ByDiscreteValues(JointPrior prior, Points values, double[] weights)
    {
        IEnumerable<int[]> groups = [Arrays.Indices(values.Count)];
        foreach (
            int place in prior.Parameters.Where(each => each.Prior.Family.IsDiscrete).SelectMany(each => each.Places)
        )
        {
            int[] basins = SeparateModes.Basins(values.Column(place), weights);
            groups = [.. groups.SelectMany(group => group.GroupBy(i => basins[i], (_, members) => members.ToArray()))];
        }
        return groups;
    }

    /// <summary>The groups, each cut at the gaps in one normal coordinate.</summary>
    private static int[][] ByGaps(IEnumerable<int[]> groups, double[] column, double[] weights, bool isAngle)
    {
        double[] places = isAngle ? Array.ConvertAll(column, StandardNormal.Below) : column;
        return [.. groups.SelectMany(Cut)];

        IEnumerable<int[]> Cut(int[] group) =>
            Gaps.Labels(Arrays.Pick(places, group), Arrays.Pick(weights, group), isAngle)
                .Zip(group)
                .GroupBy(pair => pair.First, pair => pair.Second, (_, members) => members.ToArray());
    }

    private static Relabelling? RuleFor(Exchange? symmetry, WeightedPoints sample)
    {
        if (symmetry is not { Components: > MostListedComponents })
            return null;
        Relabelling rule = Relabelling.Fit(symmetry, sample);
        return rule.Improves(sample) ? rule : null;
    }

    /// <summary>The points with each angle replaced by two coordinates in a plane, which has no seam.</summary>
    private static Points OnRings(Points points, int[] angles)
    {
        if (angles.Length == 0)
            return points;
        Points results = new(points.Count, points.Dimension + angles.Length);
        Points noise = new RandomKey(0).NormalPoints(points.Count, angles.Length);
        for (int i = 0; i < points.Count; i++)
        {
            points[i].CopyTo(results.Row(i));
            for (int angle = 0; angle < angles.Length; angle++)
            {
                (double sine, double cosine) = double.SinCosPi(2 * StandardNormal.Below(points[i][angles[angle]]));
                double radius = 1 + RingWidth * noise[i][angle];
                results.Row(i)[angles[angle]] = radius * cosine;
                results.Row(i)[points.Dimension + angle] = radius * sine;
            }
        }
        return results;
    }
}
