using System.Runtime.CompilerServices;

namespace Evidence.Structure;

/// <summary>
/// Chooses values with normal or flat priors that enter a model only through linear predictors. It starts from all of
/// them, and gives up those that stand in the way.
/// </summary>
internal sealed class LinearValues
{
    /// <summary>Each round undoes one level of nested products.</summary>
    private const int MostRounds = 12;

    private readonly GraphBuilder graph;
    private readonly byte[] degrees;
    private readonly int[]? predictors;
    private readonly List<Node> givenUp = [];
    private readonly List<(int First, int Second)> conflicts = [];

    private LinearValues(Integrand integrand, int[] latent, bool mustBeNormal)
    {
        graph = integrand.Graph;
        degrees = Degrees.Of(graph, integrand.Joint.InputsAt(latent));
        predictors = mustBeNormal ? null : Predictors.Of(graph, degrees);
    }

    /// <summary>Values, with normal or flat priors, in which the whole log density is quadratic.</summary>
    public static int[] Normal(Integrand integrand) => Choose(integrand, mustBeNormal: true);

    /// <summary>Values of which each term is quadratic, or any function of one linear predictor.</summary>
    public static int[] Field(Integrand integrand) => Choose(integrand, mustBeNormal: false);

    private static int[] Choose(Integrand integrand, bool mustBeNormal)
    {
        Site[] sites = integrand.Joint.Sites;
        int[] latent = integrand.Candidates(site => site.Normal is not null || site.IsFlat);
        latent = integrand.Without(latent, latent.Select(place => sites[place].Normal?.Scale ?? 0));
        for (int round = 0; round < MostRounds && latent.Length > 0; round++)
        {
            LinearValues choice = new(integrand, latent, mustBeNormal);
            choice.RequireAffine([.. latent.Select(place => sites[place].Normal?.Location.Index ?? 0)]);
            choice.Require(Terms.Of(integrand.Graph, integrand.Total, choice.degrees));
            if (choice.givenUp.Count == 0)
                choice.Settle();
            if (choice.givenUp.Count == 0)
                return latent;
            latent = integrand.Without(latent, choice.givenUp);
        }
        return [];
    }

    private void Require(List<Term> terms)
    {
        List<int> factors = [];
        foreach ((_, int first, int second) in terms)
        {
            if (degrees[first] <= Degrees.Affine && degrees[second] <= Degrees.Affine)
                continue;
            factors.Add(first);
            factors.Add(second);
            if (predictors is not null)
                AddIfMixed(first, second);
        }
        if (predictors is null)
            RequireAffine(factors);
        else
            foreach (int index in Within(factors))
            {
                int[] operands = graph.OperandsOf(index);
                foreach (int operand in operands)
                    AddIfMixed(Array.Find(operands, other => degrees[other] > 0), operand);
            }
    }

    private void AddIfMixed(int first, int second)
    {
        if (predictors![first] > 0 && predictors[second] > 0 && predictors[first] != predictors[second])
            conflicts.Add((first, second));
    }

    /// <summary>The arguments of any other function must go, and one side of a product.</summary>
    [MethodImpl(Simd.Hot)]
    private void RequireAffine(List<int> roots)
    {
        foreach (int index in Within(roots))
        {
            ref readonly Vertex vertex = ref graph[index];
            if (vertex.Operation is Operation.Multiply or Operation.MultiplyOrZero)
            {
                if (degrees[vertex.A] == Degrees.Affine && degrees[vertex.B] == Degrees.Affine)
                    conflicts.Add((vertex.A, vertex.B));
            }
            else if (vertex.Operation == Operation.Select && degrees[vertex.A] > 0)
                givenUp.Add(graph.NodeAt(vertex.A));
            else if (vertex.Operation is not (Operation.Sum or Operation.Select))
                givenUp.Add(graph.NodeAt(index));
        }
    }

    /// <summary>The vertices within these that are not affine.</summary>
    [MethodImpl(Simd.Hot)]
    private List<int> Within(List<int> roots)
    {
        (List<int> found, bool[] isSeen, Stack<int> pending) = ([], new bool[degrees.Length], new(roots));
        while (pending.TryPop(out int index))
        {
            if (degrees[index] <= Degrees.Affine || isSeen[index])
                continue;
            isSeen[index] = true;
            found.Add(index);
            graph.PushOperands(index, pending);
        }
        return found;
    }

    /// <summary>
    /// Gives up the side of each conflict whose values are all in the most conflicts, such as a slope that multiplies
    /// many latent covariates. It is a greedy vertex cover.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Settle()
    {
        if (conflicts.Count == 0)
            return;
        double[] counts = new double[degrees.Length];
        foreach ((int first, int second) in conflicts)
            (counts[first], counts[second]) = (counts[first] + 1, counts[second] + 1);
        for (int index = counts.Length - 1; index > 0; index--)
            if (counts[index] > 0)
                foreach (int operand in graph.OperandsOf(index))
                    counts[operand] += degrees[operand] > 0 ? counts[index] : 0;

        // From here on, a vertex has the least count of its values.
        for (int index = 1; index < counts.Length; index++)
        {
            if (counts[index] == 0 || graph[index].Operation == Operation.Input)
                continue;
            counts[index] = double.PositiveInfinity;
            foreach (int operand in graph.OperandsOf(index))
                if (degrees[operand] > 0)
                    counts[index] = Math.Min(counts[index], counts[operand]);
        }
        foreach ((int first, int second) in conflicts)
        {
            // Of equal sides, the one that is not affine goes.
            bool isFirst =
                counts[first] == counts[second] ? degrees[first] > degrees[second] : counts[first] > counts[second];
            givenUp.Add(graph.NodeAt(isFirst ? first : second));
        }
    }
}
