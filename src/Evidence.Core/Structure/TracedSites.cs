namespace Evidence.Structure;

/// <summary>Traces the prior of each value, in a graph whose inputs are the values.</summary>
internal static class TracedSites
{
    /// <summary>A fixed value that depends on others has its node put in its place among the values.</summary>
    public static Site[] Of(Tracer tracer, JointPrior prior, Node[] values)
    {
        Site[] sites = new Site[values.Length];
        foreach (Parameter parameter in prior.Parameters)
        {
            (tracer.CallsUsersCode, tracer.Reach.HasGaps) = (false, false);
            Span<Site> own = sites.AsSpan(parameter.Slot.Offset, parameter.Slot.Length);
            try
            {
                Trace(tracer, parameter, values, own);
                if (!tracer.CallsUsersCode && !tracer.Reach.HasGaps)
                    continue;
            }
            catch (UntraceableException) { }
            own.Fill(new(values[..parameter.Slot.Offset]) { Vector = parameter.Slot });
        }
        return sites;
    }

    private static void Trace(Tracer tracer, Parameter parameter, Node[] values, Span<Site> sites)
    {
        if (parameter.Dependent is null)
        {
            if (parameter.Prior.Family is MultivariateNormalFamily { ByElements: { } map })
                OfVector(map, parameter, values, sites);
            else
                sites.Fill(Of(parameter.Prior) ?? new Site([]) { Vector = parameter.Slot });
            return;
        }
        Value earlier = ModelIntrinsics.PointOf(tracer.Memory, parameter.Earlier, values[..parameter.Slot.Offset]);
        if (parameter.Elements is { } elements)
            for (int i = 0; i < sites.Length; i++)
                sites[i] = Of(tracer, tracer.Trace(elements, earlier, Value.Of(i)));
        else if (parameter.Sequence is { } sequence)
        {
            Value first = tracer.Memory.NewArray(values.AsSpan(parameter.Slot.Offset, sites.Length)).First;
            for (int i = 0; i < sites.Length; i++)
                sites[i] = Of(tracer, tracer.Trace(sequence, earlier, Value.Of(i), Value.Struct(first, Value.Of(i))));
        }
        else
            OfWhole(tracer, tracer.Trace(parameter.Dependent, earlier), parameter, values, sites);
    }

    private static void OfWhole(Tracer tracer, Value prior, Parameter parameter, Node[] values, Span<Site> sites)
    {
        if (parameter.Prior.Family is ScalarFamily)
            sites.Fill(Of(tracer, prior));
        else if (PriorMaps.Parts(prior) is (FixedFamily, PriorNodes known))
        {
            sites.Fill(new([known.First]));
            values.AsSpan(parameter.Slot.Offset, sites.Length).Fill(known.First);
        }
        else if (parameter.Prior.Family is NormalsFamily or MultivariateNormalFamily)
            OfVector(PriorMaps.Of(tracer, prior), parameter, values, sites);
        else
            sites.Fill(new(Parents(PriorMaps.Of(tracer, prior))) { Vector = parameter.Slot });
    }

    private static FamilySite? Of(Prior prior) =>
        prior.Family is ScalarFamily family ? new(family, new(prior.First, prior.Second, prior.Third)) : null;

    private static Site Of(Tracer tracer, Value prior) =>
        prior.Reference switch
        {
            PriorMaps.CategoricalNodes categorical => new CategoricalSite(categorical.Weights),
            PriorMaps.DeferredPrior { Recipe.Arguments.Count: 0 } known => Of((Prior)known.Recipe.Make([])!)!,
            PriorMaps.DeferredPrior { Map: { } map } made => new MappedSite(made.Recipe, map),
            PriorMaps.DeferredPrior made => new([.. made.Recipe.Arguments]),
            _ when PriorMaps.Parts(prior) is (ScalarFamily family, PriorNodes nodes) => new FamilySite(family, nodes),
            _ => new(Parents(PriorMaps.Of(tracer, prior))),
        };

    /// <summary>At constant coordinates, a draw depends on just what its prior does.</summary>
    private static Node[] Parents(PriorMap map) => map(_ => 0.5);

    /// <summary>Each element of a normal vector is normal given those before it.</summary>
    private static void OfVector(PriorMap map, Parameter parameter, Node[] values, Span<Site> sites)
    {
        List<Site> found = [];
        for (int copy = 0; copy < parameter.Copies; copy++)
            map(law =>
            {
                (Node mean, Node sd) = law ?? throw new UntraceableException("it is applied as one product");
                found.Add(new FamilySite(NormalFamily.Instance, new(mean, sd, 0)) { Vector = parameter.Slot });
                return found[^1].ToNormal(values[parameter.Slot.Offset + found.Count - 1]);
            });
        found.CopyTo(sites);
    }
}
