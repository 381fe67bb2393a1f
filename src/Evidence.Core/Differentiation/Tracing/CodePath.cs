namespace Evidence.Differentiation;

/// <summary>One cell of an instance.</summary>
internal sealed record Place(Instance Instance, int Index);

/// <summary>A side of a branch on a parameter that waits while another side is followed.</summary>
internal sealed class CodePath
{
    /// <summary>Paths are resumed in the order of their ranks, and merged where those are equal.</summary>
    public required int Rank { get; init; }

    /// <summary>The instruction at which it resumes.</summary>
    public required int Next { get; init; }

    /// <summary>The memory's clock when it was suspended. It cannot reach what was made later.</summary>
    public required long Since { get; init; }

    public required Value[] Stack { get; init; }

    /// <summary>1 at the points that take this path, given that they reach its method, and else 0.</summary>
    public required Node Condition { get; set; }

    /// <summary>Its own values of the cells that have been written while it waited.</summary>
    public Dictionary<Place, Value> Cells { get; } = [];

    /// <summary>
    /// How many paths have joined it here. Outside a loop they count the iterations that might be the last.
    /// </summary>
    public int Arrivals { get; set; }

    /// <summary>The arrivals when the probes were last consulted.</summary>
    public int ArrivalsProbed { get; set; }

    /// <summary>The arrivals when a probe was last seen to stay in the loop.</summary>
    public int ArrivalsNeeded { get; set; }

    /// <summary>Called before a cell is written.</summary>
    public void Remember(Instance instance, int index)
    {
        if (instance.Birth <= Since)
            Cells.TryAdd(new(instance, index), instance.Cells![index]);
    }
}
