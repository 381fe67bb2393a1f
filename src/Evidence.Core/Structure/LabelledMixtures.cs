namespace Evidence.Structure;

/// <summary>
/// A model with each spike-and-slab value written as a label and a standard normal, u = mean + sd × z with the mean and
/// sd of the labelled component. Given the labels, z may be integrated out. A label takes its value's place, and the
/// normals come after all the other parameters.
/// </summary>
internal sealed class LabelledMixtures
{
    /// <summary>Components whose widths differ by less than this factor leave a sampler no valley to cross.</summary>
    private const double LeastContrast = 3;

    private readonly JointPrior whole;
    private readonly Parameter[] mixtures;

    private LabelledMixtures(Model model, TracedLikelihood traced, Parameter[] mixtures)
    {
        (whole, this.mixtures) = (model.Prior, mixtures);
        JointPrior prior = whole.With(parameter =>
            mixtures.Contains(parameter)
                ? parameter with
                {
                    Prior = Prior.Categorical(FamilyOf(parameter).Weights),
                }
                : parameter
        );
        prior = mixtures.Aggregate(prior, (sofar, each) =>
            sofar.Add($"{each.Name} in sds", each.Copies, Prior.Normal(0, 1))
        );
        GraphBuilder graph = new();
        Node[] inputs = TracedLikelihood.ValuesOf(graph, prior).Values;
        Node total = GraphCopy.With(traced.Graph, Values(inputs)).Of(traced.Total);
        Model = Model.From(
            model.Parts with
            {
                Prior = prior,
                Likelihood = model.Likelihood with { Traced = traced with { Graph = graph, Total = total } },
            }
        );
    }

    /// <summary>Only its graph may be used, since the user's function does not know its layout.</summary>
    public Model Model { get; }

    /// <summary>The places of the values that have labels.</summary>
    public IEnumerable<int> Places => mixtures.SelectMany(parameter => parameter.Places);

    /// <summary>Null unless there are such values on which only the likelihood depends.</summary>
    public static LabelledMixtures? Of(Model model, JointGraph joint)
    {
        Parameter[] mixtures = [.. model.Prior.Parameters.Where(IsSpikeAndSlab)];
        if (mixtures.Length == 0)
            return null;
        bool[] isParent = joint.Ancestry([joint.Constraint, .. joint.Sites.SelectMany(site => site.Arguments)]);
        mixtures = Array.FindAll(mixtures, parameter => !parameter.Places.Any(place => isParent[place]));
        return mixtures.Length == 0 ? null : new(model, model.Traced.Likelihood!, mixtures);
    }

    public static bool IsSpikeAndSlab(Parameter parameter) =>
        parameter is { Dependent: null, Prior.Family: MixtureFamily { Components: { } parts } }
        && parts.All(part => part.Family is NormalFamily)
        && parts.Max(part => part.Second) > LeastContrast * parts.Min(part => part.Second);

    /// <summary>The user's own values and their normal coordinates, from those of the labelled model.</summary>
    public (Points Values, Points Normal) Unlabelled(Points values, Points normal)
    {
        Points own = new(values.Count, whole.Layout.Length),
            coordinates = normal.PickColumns(Arrays.Indices(whole.Dimension));
        for (int i = 0; i < values.Count; i++)
        {
            double[] row = [.. Values([.. values[i]]).Select(value => value.Factor)];
            row.CopyTo(own.Row(i));
            foreach (Parameter each in mixtures)
                Parameter.ToNormal(
                    each.Prior,
                    row.AsSpan(each.Slot.Offset, each.Copies),
                    coordinates.Row(i).Slice(each.Axis, each.Copies)
                );
        }
        return (own, coordinates);
    }

    private static MixtureFamily FamilyOf(Parameter parameter) => (MixtureFamily)parameter.Prior.Family;

    private Node[] Values(Node[] labelled)
    {
        Node[] values = labelled[..whole.Layout.Length];
        int next = values.Length;
        foreach (Parameter parameter in mixtures)
        foreach (int place in parameter.Places)
        {
            Node Chosen(Func<Prior, double> argument) =>
                Node.Sum(
                    FamilyOf(parameter)
                        .Components.Select((part, label) => argument(part) * Node.Equal(labelled[place], label))
                );
            values[place] = Chosen(part => part.First) + Chosen(part => part.Second) * labelled[next++];
        }
        return values;
    }
}
