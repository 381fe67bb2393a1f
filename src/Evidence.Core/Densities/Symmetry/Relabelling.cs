using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// A rule that puts exchangeable components in one order, whichever order they came in: each label has a normal
/// density, and takes the component that suits it, as in Stephens (2000).
/// </summary>
/// <param name="Exchange">The components.</param>
/// <param name="Labels">The normal of each label, the narrowest first.</param>
internal sealed record Relabelling(Exchange Exchange, Ellipsoid[] Labels)
{
    /// <summary>A label has only a few numbers, so a few hundred points fit it.</summary>
    private const int MostPoints = 400;

    /// <summary>The features that are tried as a first order, and the rounds of assigning and refitting.</summary>
    private const int MostStarts = 3,
        Rounds = 3;

    private int Components => Exchange.Components;

    /// <summary>The tightest labels that come of starting from an order by each of a few features.</summary>
    public static Relabelling Fit(Exchange exchange, WeightedPoints all)
    {
        WeightedPoints sample = all.Thinned(MostPoints);
        Points rows = exchange.ComponentsOf(sample.Points);
        return Enumerable
            .Range(0, Math.Min(exchange.Features, MostStarts))
            .Select(FromSorting)
            .MinBy(rule => rule.Labels.Sum(label => label.LogRootDeterminant))!;

        Relabelling FromSorting(int feature)
        {
            int[] orders = [.. rows.Column(feature).Chunk(exchange.Components).SelectMany(RisingOrder)];
            Relabelling rule = Of(exchange, rows, orders, sample.Weights);
            for (int round = 0; round < Rounds; round++)
                rule = Of(exchange, rows, rule.Orders(rows), sample.Weights);
            return rule;
        }

        static int[] RisingOrder(double[] values)
        {
            int[] order = Arrays.Indices(values.Length);
            Array.Sort(values, order);
            return order;
        }
    }

    /// <summary>The rule under which a mode's own order is the chosen one.</summary>
    public static Relabelling About(Exchange exchange, Ellipsoid mode)
    {
        Points rows = exchange.ComponentsOf(mode.SigmaPoints());
        int[] orders = [.. Enumerable.Range(0, rows.Count).Select(row => row % exchange.Components)];
        return new(exchange, LabelsOf(exchange, rows, orders, Arrays.Filled(2 * mode.Dimension, 1)));
    }

    /// <summary>
    /// Whether a normal over the canonical order fits better than one over all orders. The points may hold only some
    /// orders, so they are shuffled for the second.
    /// </summary>
    public bool Improves(WeightedPoints all)
    {
        WeightedPoints sample = all.Thinned(MostPoints);
        WeightedPoints ordered = sample with { Points = Canonical(sample.Points) };
        WeightedPoints shuffled = sample with { Points = Exchange.Shuffled(new(0), sample.Points) };

        // Independent components with several wells each are better left to the maps of their own axes.
        return Score(ordered, null) - Exchange.LogOrders > Score(shuffled, null)
            && Score(ordered, Maps(ordered)) - Exchange.LogOrders > Score(shuffled, Maps(shuffled));

        static MarginalTransform? Maps(WeightedPoints points) =>
            MarginalTransform.Fit(points, SerialScheduler.Instance);
    }

    public Points Canonical(Points points)
    {
        Points rows = Exchange.ComponentsOf(points);
        return Exchange.Reordered(points, rows, Orders(rows));
    }

    /// <summary>For each label of each point, the component that it takes.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] Orders(Points rows)
    {
        double[][] costs = Array.ConvertAll(Labels, label => label.SquaredDistances(rows));
        int[] orders = new int[rows.Count];
        for (int first = 0; first < rows.Count; first += Components)
        {
            Span<int> order = orders.AsSpan(first, Components);
            for (int place = 0; place < Components; place++)
                order[place] = first + place;
            Assign(costs, order);
            foreach (ref int component in order)
                component -= first;
        }
        return orders;
    }

    /// <summary>
    /// Each label in turn takes the nearest component left, and then pairs are swapped while that lowers the total.
    /// Neither step depends on the order in which the components came.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Assign(double[][] costs, Span<int> order)
    {
        for (int label = 0; label < order.Length; label++)
        {
            for (int other = label + 1; other < order.Length; other++)
            {
                if (costs[label][order[other]] < costs[label][order[label]])
                    (order[label], order[other]) = (order[other], order[label]);
            }
        }
        for (bool isImproving = true; isImproving; )
        {
            isImproving = false;
            for (int label = 0; label < order.Length; label++)
            {
                for (int other = label + 1; other < order.Length; other++)
                {
                    double kept = costs[label][order[label]] + costs[other][order[other]];
                    if (!(costs[label][order[other]] + costs[other][order[label]] < kept))
                        continue;
                    (order[label], order[other]) = (order[other], order[label]);
                    isImproving = true;
                }
            }
        }
    }

    /// <summary>The mean of ln(fitted normal / prior), up to a constant. Reordering leaves it comparable.</summary>
    private static double Score(WeightedPoints sample, CoordinateTransform? transform)
    {
        double[] logJacobians = new double[sample.Points.Count];
        Points moved = transform?.Forward(sample.Points, logJacobians) ?? sample.Points;
        Simd.AddScaled(logJacobians, -1, PriorDensity.LogOf(sample.Points));
        return Simd.Dot(logJacobians, sample.Weights) - Ellipsoid.Fit(moved, sample.Weights).LogRootDeterminant;
    }

    private static Relabelling Of(Exchange exchange, Points rows, int[] orders, double[] weights) =>
        new(exchange, [.. LabelsOf(exchange, rows, orders, weights).OrderBy(label => label.LogRootDeterminant)]);

    private static Ellipsoid[] LabelsOf(Exchange exchange, Points rows, int[] orders, double[] weights)
    {
        int count = exchange.Components;
        Ellipsoid[] labels = new Ellipsoid[count];
        int[] members = new int[weights.Length];
        for (int label = 0; label < count; label++)
        {
            for (int i = 0; i < members.Length; i++)
                members[i] = i * count + orders[i * count + label];
            labels[label] = Ellipsoid.Fit(rows.Pick(members), weights);
        }
        return labels;
    }
}
