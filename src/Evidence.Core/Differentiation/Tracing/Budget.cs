namespace Evidence.Differentiation;

/// <summary>
/// The limits of the work on one graph. They are counts, so that what is done never depends on timing.
/// </summary>
internal sealed class Budget(GraphBuilder graph, long mostVertices = Budget.MostVertices, long? stepLimit = null)
{
    /// <summary>With its adjoints, a graph of this size takes up to 600 MB while it is compiled.</summary>
    public const int MostVertices = 1_500_000;

    /// <summary>What large data may raise that to: a gigabyte of vertices.</summary>
    public const int MostForLargeData = 1 << 25;

    /// <summary>What it costs to merge one cell of two paths.</summary>
    public const int StepsPerMerge = 8;

    /// <summary>What it costs to call a method by reflection.</summary>
    public const int StepsPerRealCall = 30;

    /// <summary>The usual budget is then about two seconds of tracing.</summary>
    private const double StepsPerVertex = 1e8 / MostVertices;

    /// <summary>A cell takes 24 bytes, so counting it as this many steps keeps all of them under 300 MB.</summary>
    private const int StepsPerCell = 8;

    private readonly long mostSteps = stepLimit ?? (long)Math.Round(StepsPerVertex * mostVertices);
    private long steps;

    public bool IsSpent => steps > mostSteps || graph.Count > mostVertices;

    public static UntraceableException TooLarge(long limit = MostVertices) =>
        new($"one call takes more than {Format.Count(limit)} operations on the parameters");

    public void Spend(long count)
    {
        steps += count;
        if (IsSpent)
            throw steps > mostSteps
                ? new UntraceableException($"one call takes more than {Format.Count(mostSteps)} steps")
                : TooLarge(mostVertices);
    }

    /// <summary>Gives up at once on work that will need this many vertices, if they are too many.</summary>
    public void Expect(double vertices)
    {
        if (vertices > mostVertices)
            throw TooLarge(mostVertices);
    }

    public void Allocate(int cells) => Spend(cells >= 0 ? (long)cells * StepsPerCell : throw new TracedThrow());
}
