namespace Evidence.Densities;

/// <summary>
/// Components that can be put in any order without changing the prior, such as those of a mixture. Each has some
/// coordinates of its own, and may have a weight in a Dirichlet parameter.
/// </summary>
/// <param name="Axes">For each kind of coordinate, its axis in each component.</param>
/// <param name="Simplexes">The symmetric Dirichlet parameters that have a weight for each component.</param>
internal sealed record Exchange(int[][] Axes, Parameter[] Simplexes)
{
    /// <summary>One random number of 64 bits picks among this many components' orders without bias.</summary>
    public const int MostComponents = 16;

    /// <summary>Where the components have unlike priors, the map to coordinates in which they are alike.</summary>
    public AnchoredTransform? Levelling { get; init; }

    public int Components => Axes[0].Length;

    /// <summary>The numbers that describe one component.</summary>
    public int Features => Axes.Length + Simplexes.Length;

    /// <summary>ln of the number of orders.</summary>
    public double LogOrders => Enumerable.Range(1, Components).Sum(count => Math.Log(count));

    /// <summary>
    /// A row for each component of each point: its coordinates, and the roots of its weights, which are nearer normal
    /// than the weights are.
    /// </summary>
    public Points ComponentsOf(Points points)
    {
        Points rows = new(points.Count * Components, Features);
        Span<double> weights = stackalloc double[Components];
        for (int i = 0; i < points.Count; i++)
        {
            for (int kind = 0; kind < Features; kind++)
            {
                if (kind >= Axes.Length)
                    ReadWeights(Simplexes[kind - Axes.Length], points[i], weights);
                for (int component = 0; component < Components; component++)
                    rows.Row(i * Components + component)[kind] =
                        kind < Axes.Length ? points[i][Axes[kind][component]] : Math.Sqrt(weights[component]);
            }
        }
        return rows;
    }

    /// <summary>The points with their components in other orders.</summary>
    /// <param name="points">The points.</param>
    /// <param name="rows">Their components, from <see cref="ComponentsOf"/>.</param>
    /// <param name="orders">For each place of each point, the component that goes there.</param>
    public Points Reordered(Points points, Points rows, int[] orders)
    {
        Points results = points.Copy();
        Span<double> moved = stackalloc double[Components];
        for (int i = 0; i < points.Count; i++)
        {
            for (int kind = 0; kind < Features; kind++)
            {
                for (int place = 0; place < Components; place++)
                    moved[place] = rows[i * Components + orders[i * Components + place]][kind];
                Write(kind, moved, results.Row(i));
            }
        }
        return results;
    }

    /// <summary>A random order for each of some points, by Fisher and Yates's shuffle of the given bits.</summary>
    public int[] RandomOrders(int count, Func<int, ulong> bitsOf)
    {
        int[] orders = new int[count * Components];
        for (int i = 0; i < count; i++)
        {
            Span<int> order = orders.AsSpan(i * Components, Components);
            ulong bits = bitsOf(i);
            for (int place = 0; place < Components; place++)
            {
                (bits, ulong other) = Math.DivRem(bits, (ulong)place + 1);
                order[place] = order[(int)other];
                order[(int)other] = place;
            }
        }
        return orders;
    }

    /// <summary>ln of the number of a mode's distinct images. Components that it cannot tell apart add none.</summary>
    public double LogImages(Points centre, Predicate<Points> isInMode)
    {
        Points rows = ComponentsOf(centre);
        double logImages = LogOrders;
        for (int component = 1; component < Components; component++)
            logImages -= Math.Log(1 + Enumerable.Range(0, component).Count(earlier => IsAlike(earlier, component)));
        return logImages;

        bool IsAlike(int one, int other)
        {
            int[] order = Arrays.Indices(Components);
            (order[one], order[other]) = (other, one);
            return isInMode(Reordered(centre, rows, order));
        }
    }

    public Points Shuffled(RandomKey key, Points points) =>
        Reordered(points, ComponentsOf(points), RandomOrders(points.Count, i => key.Bits(i)));

    private static void ReadWeights(Parameter simplex, ReadOnlySpan<double> point, Span<double> weights)
    {
        ReadOnlySpan<double> coordinates = point.Slice(simplex.Axis, simplex.Dimension);
        if (double.IsFinite(Simd.Sum(coordinates)))
            simplex.Prior.Family.FromNormal(simplex.Prior, coordinates, weights);
        else
            weights.Fill(double.NaN);
    }

    private void Write(int kind, Span<double> features, Span<double> point)
    {
        if (kind < Axes.Length)
        {
            for (int place = 0; place < Components; place++)
                point[Axes[kind][place]] = features[place];
        }
        else if (double.IsFinite(features[0]))
        {
            Parameter simplex = Simplexes[kind - Axes.Length];
            foreach (ref double root in features)
                root *= root;
            simplex.Prior.Family.ToNormal(simplex.Prior, features, point.Slice(simplex.Axis, simplex.Dimension));
        }
    }
}
