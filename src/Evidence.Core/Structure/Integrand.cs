namespace Evidence.Structure;

/// <summary>What is left of a model to integrate.</summary>
/// <param name="Joint">The model.</param>
/// <param name="Total">ln of the function whose mean over the priors of the values that are left is Z.</param>
/// <param name="Left">The places of those values.</param>
internal sealed record Integrand(JointGraph Joint, Node Total, int[] Left)
{
    public GraphBuilder Graph => Joint.Graph;

    public static Integrand Of(JointGraph joint, double power)
    {
        int[] needed = Arrays.Where(joint.Count, place => joint.IsNeeded[place]);
        Node[] labels = joint.InputsAt(needed.Where(place => joint.Sites[place].Levels is not null));
        return new(joint, Terms.WithGuardsApart(joint.Graph, power * joint.LogLikelihood, labels), needed);
    }

    /// <summary>
    /// The values whose priors pass a test, and on which neither the constraint nor the prior of any other depends.
    /// The values that stay to be sampled then have a prior of their own.
    /// </summary>
    public int[] Candidates(Func<Site, bool> test)
    {
        int[] passing = Array.FindAll(Left, place => test(Joint.Sites[place]));
        return Without(passing, [Joint.Constraint, .. Joint.InputsAt(Left.Except(passing))]);
    }

    /// <summary>Those of some values on which these nodes do not depend.</summary>
    public int[] Without(int[] places, IEnumerable<Node> nodes)
    {
        bool[] isAncestor = Joint.Ancestry(nodes);
        return Array.FindAll(places, place => !isAncestor[place]);
    }

    /// <summary>
    /// The values that are left once these are integrated out, with the fixed values that their priors could read.
    /// </summary>
    public int[] Outer(int[] latent)
    {
        HashSet<int> outer = [.. Left.Except(latent)];
        foreach (Parameter parameter in Joint.Prior.Parameters)
        {
            if (parameter is not { IsFixed: true, Dependent: not null, Slot.Length: > 0 })
                continue;
            bool[] isRead = Joint.Ancestry(Joint.Sites[parameter.Slot.Offset].Arguments);
            if (Arrays.Where(Joint.Count, place => isRead[place]).All(outer.Contains))
                outer.UnionWith(parameter.Places);
        }
        return [.. outer.Order()];
    }
}
