namespace Evidence.Search;

/// <summary>Finds components that the likelihood cannot tell apart, by calling it and not by reading names.</summary>
internal static class Symmetries
{
    /// <summary>The coordinate at which all components are alike. Many likelihoods are degenerate at 0.</summary>
    private const double Common = 0.3;

    /// <summary>Components differ by about this there, since a formula may divide by their difference.</summary>
    private const double Jitter = 1e-5;

    /// <summary>Two axes respond alike if their changes of ln ℓ agree to this fraction.</summary>
    private const double Likeness = 2e-3;

    /// <summary>The points at which a guess is verified. Half must have positive likelihood.</summary>
    private const int Trials = 24;

    /// <summary>A sum in another order differs by roundings, which are far below this fraction of it.</summary>
    private const double Rounding = 1e-8;

    /// <summary>Two moves, so that unrelated axes seldom agree by chance.</summary>
    private static readonly double[] Moves = [0.6, -0.9];

    /// <summary>With fewer components of unlike priors, a mixture fits each order at less cost.</summary>
    private const int FewestUnlike = 4;

    /// <summary>
    /// Components with one prior, or failing that, components whose priors differ too little to favour a few orders.
    /// </summary>
    public static Exchange? Find(RandomKey key, Target target)
    {
        if (Alike(key, target) is { } exact)
            return exact;
        if (AnchoredTransform.Levelling(target.Model.Prior) is not { } levelling)
            return null;
        Target level = target.For(Model.From(target.Model.Parts with { Prior = levelling.Anchored }));
        return
            Alike(key, level) is { Components: >= FewestUnlike } found
            && LogPreference(key.Split("orders"), target.Model.Prior, levelling, found) < found.LogOrders / 2
            ? found with
            {
                Levelling = levelling,
            }
            : null;
    }

    /// <summary>
    /// ln of the factor by which the prior narrows the orders: the mean of ln(prior / its mean over orders).
    /// </summary>
    private static double LogPreference(RandomKey key, JointPrior prior, AnchoredTransform levelling, Exchange exchange)
    {
        Points level = levelling.Forward(key.Split("draws").NormalPoints(Trials, prior.Dimension), new double[Trials]);
        Points[] orders =
        [
            .. Enumerable
                .Range(0, Trials)
                .Select(order =>
                    levelling.Anchored.ToValues(order == 0 ? level : exchange.Shuffled(key.Split(order), level))
                ),
        ];
        return Enumerable
            .Range(0, Trials)
            .Average(i =>
                prior.LogDensity(orders[0], i) - LogSpace.Mean([.. orders.Select(each => prior.LogDensity(each, i))])
            );
    }

    /// <summary>
    /// Where all components are alike, moving one axis changes ln ℓ as moving its counterpart in another does. The
    /// guesses that this gives are verified at random points and orders. Null if none holds.
    /// </summary>
    private static Exchange? Alike(RandomKey key, Target target)
    {
        if (target.Dimension < 2)
            return null;
        Parameter[] simplexes = [.. target.Model.Prior.Parameters.Where(IsSymmetricSimplex)];

        // Equal components are no draw of the prior. A fault elsewhere is reported when the run meets it.
        return CallRecord.WhereDefined(target, () =>
            Guesses(LikeAxes(key.Split("common"), target, simplexes), simplexes)
                .FirstOrDefault(guess => Holds(key.Split("trials"), target, guess))
        );
    }

    /// <summary>Whether two log-likelihoods differ only by rounding.</summary>
    public static bool AreEqual(double one, double other) =>
        one == other || Math.Abs(one - other) < Rounding * (1 + Math.Min(Math.Abs(one), Math.Abs(other)));

    /// <summary>The sets of two or more axes that respond alike.</summary>
    private static List<int[]> LikeAxes(RandomKey key, Target target, Parameter[] simplexes)
    {
        int size = target.Dimension;
        double[] common = Array.ConvertAll(key.Uniforms(size), uniform => Common + Jitter * uniform);
        List<int> left = [.. Enumerable.Range(0, size)];
        foreach (Parameter simplex in simplexes)
        {
            double[] equal = Arrays.Filled(simplex.Slot.Length, 1.0 / simplex.Slot.Length);
            simplex.Prior.Family.ToNormal(simplex.Prior, equal, common.AsSpan(simplex.Axis, simplex.Dimension));
            left.RemoveAll(axis => axis >= simplex.Axis && axis < simplex.Axis + simplex.Dimension);
        }

        Points points = new(Moves.Length * size + 1, size);
        for (int i = 0; i < points.Count; i++)
            common.CopyTo(points.Row(i));
        for (int i = 0; i < points.Count - 1; i++)
            points.Row(i)[i % size] += Moves[i / size];
        double[] values = [.. target.Evaluate(points).LogLikelihoods];
        double[] changes = Array.ConvertAll(values, value => value - values[^1]);

        List<int[]> sets = [];
        while (left.Count > 0)
        {
            int first = left[0];
            int[] set = [.. left.Where(axis => axis == first || RespondAlike(first, axis))];
            left.RemoveAll(set.Contains);
            sets.Add(set);
        }
        return sets.FindAll(set => set.Length is >= 2 and <= Exchange.MostComponents);

        bool RespondAlike(int one, int other)
        {
            double[] own = [.. Moves.Select((_, move) => changes[move * size + one])];
            double gap = own.Select((change, move) => Math.Abs(change - changes[move * size + other])).Sum();
            return gap < Likeness * own.Sum(Math.Abs);
        }
    }

    /// <summary>
    /// For each number of components, the most first: all its sets together, with weights and without.
    /// </summary>
    private static IEnumerable<Exchange> Guesses(List<int[]> sets, Parameter[] simplexes)
    {
        foreach (IGrouping<int, int[]> alike in sets.GroupBy(set => set.Length).OrderByDescending(alike => alike.Key))
        {
            Parameter[] weights = Array.FindAll(simplexes, simplex => simplex.Slot.Length == alike.Key);
            yield return new([.. alike], weights);
            if (weights.Length > 0)
                yield return new([.. alike], []);
        }
    }

    private static bool Holds(RandomKey key, Target target, Exchange guess)
    {
        Points points = key.Split(0).NormalPoints(Trials, target.Dimension);
        double[] values =
        [
            .. target.Evaluate(Points.Concat(points, guess.Shuffled(key.Split(1), points))).LogLikelihoods,
        ];
        return values.Take(Trials).Count(double.IsFinite) >= Trials / 2
            && Enumerable.Range(0, Trials).All(i => AreEqual(values[i], values[Trials + i]));
    }

    private static bool IsSymmetricSimplex(Parameter parameter) =>
        parameter is { Dependent: null, Copies: 1, Prior.Family: DirichletFamily { IsSymmetric: true } };
}
