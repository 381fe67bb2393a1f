namespace Evidence.Densities;

/// <summary>
/// Centres a hierarchy that only draws and scores show, as in a Stan program. One axis h is taken for ln of a scale,
/// and every other moves with it as dx/dh = k x + b, measured from their means. The score of h is then sₕ + Σ (k x + b)
/// s up to a constant, and least squares finds the k and b that leave h freest. More scales follow in turn.
/// </summary>
internal static class ScaleCoupling
{
    /// <summary>The axes that are tried, and how many may fail. A model has few scales, and they stand out.</summary>
    private const int MostTried = 10,
        MostFailures = 3;

    /// <summary>
    /// The k of a true scale leave at most this part of what the b alone leave of its score's variance.
    /// </summary>
    private const double MostLeft = 0.8;

    /// <summary>The fewest draws for each axis, which has two coefficients.</summary>
    private const int DrawsEach = 5;

    /// <summary>The ridge on standardised features, which spreads a coefficient over axes that move together.</summary>
    private const double Ridge = 1e-6;

    /// <summary>A map for each scale, in the order in which they are applied.</summary>
    public static IScoredMap[] Fit(ScoredPoints sample, IScheduler scheduler)
    {
        (List<IScoredMap> maps, List<int> tried) = ([], []);
        while (
            tried.Count < Math.Min(MostTried, maps.Count + (int)MostFailures)
            && sample.Count >= DrawsEach * sample.Dimension
        )
        {
            tried.Add(LikeliestScale(sample, tried, scheduler));
            if (Along(tried[^1], sample, scheduler) is not { } map)
                continue;
            maps.Insert(0, map);
            sample = sample.Before([map], scheduler).Finite();
        }
        return [.. maps];
    }

    /// <summary>A scale shows in the size of its elements' scores, so it has the largest Σᵢ corr(h, |sᵢ|)².</summary>
    private static int LikeliestScale(ScoredPoints sample, List<int> tried, IScheduler scheduler)
    {
        Points sizes = new(sample.Dimension, [.. sample.Centred().Scores.Values.Select(Math.Abs)]),
            correlations = Products(Standardised(sample.Points).Points, Standardised(sizes).Points, scheduler);
        return Arrays.Indices(sample.Dimension).Except(tried).MaxBy(h => Simd.Dot(correlations[h], correlations[h]));
    }

    /// <summary>Null if this axis is no scale.</summary>
    private static TapedMap? Along(int scale, ScoredPoints sample, IScheduler scheduler)
    {
        int[] others = [.. Arrays.Indices(sample.Dimension).Except([scale])];
        ScoredPoints centred = sample.Centred();
        Points scores = centred.Scores.PickColumns(others),
            products = centred.Points.PickColumns(others),
            response = centred.Scores.PickColumns([scale]);
        for (int i = 0; i < products.Values.Length; i++)
            products.Values[i] *= scores.Values[i];
        (Points features, double[] factors) = Standardised(Points.Beside(scores, products));
        Points gram = LowRankScaling.Gram(features, Ridge, scheduler);
        if (Triangular.Cholesky(gram.Values, gram.Count) is not { } factor)
            return null;

        // In the orthogonal basis, the first half of the features are the b alone.
        Points inverse = new(gram.Count, gram.Count, Triangular.Invert(factor, gram.Count)),
            parts = PackedMatrix.OfColumns(inverse).Times(Products(response, features, scheduler));
        double Left(int count) =>
            (response.SumsOfSquares()[0] - Simd.Dot(parts[0][..count], parts[0][..count])) / (sample.Count - count);
        if (!(Left(gram.Count) < MostLeft * Left(others.Length)))
            return null;
        double[] slopes = PackedMatrix.OfRows(inverse).Times(parts).Scaled(factors).Values,
            means = sample.Points.Mean();
        return new(Build(isForward: true), Build(isForward: false));

        // x = eᵏʰ y + b h (eᵏʰ − 1)/(k h), where a series stands for the last factor.
        Tape Build(bool isForward)
        {
            GraphBuilder graph = new();
            Node[] point = graph.Inputs(means.Length);
            Node height = point[scale] - means[scale];
            foreach ((int i, int axis) in others.Index())
            {
                Node exponent = -slopes[others.Length + i] * height,
                    root = Node.Exp(0.5 * exponent),
                    shift = -slopes[i] * height * root * (1 + exponent * exponent / 24),
                    offset = point[axis] - means[axis];
                point[axis] =
                    means[axis] + (isForward ? root * root * offset + shift : (offset - shift) / (root * root));
            }
            return graph.Compile([.. point, -slopes[others.Length..].Sum() * height]);
        }
    }

    /// <summary>Centred columns of length 1, and the factors that made them so.</summary>
    private static (Points Points, double[] Factors) Standardised(Points columns)
    {
        Points centred = columns.Minus(columns.Mean());
        double[] factors = Array.ConvertAll(centred.SumsOfSquares(), sum => sum > 0 ? 1 / Math.Sqrt(sum) : 0);
        return (centred.Scaled(factors), factors);
    }

    /// <summary>AᵀB.</summary>
    private static Points Products(Points left, Points right, IScheduler scheduler) =>
        PackedMatrix.OfRows(right).Times(left.Transposed(), scheduler);
}
