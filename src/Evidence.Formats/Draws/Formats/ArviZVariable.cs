namespace Evidence.Formats;

/// <summary>An array over chains, draws and dimensions of its own, which may stand in any order.</summary>
/// <param name="Path">Its group and its name in the file.</param>
/// <param name="Shape">The length of every axis. The last index varies fastest.</param>
/// <param name="ChainAxis">−1 if there is one chain, with no axis.</param>
/// <param name="DrawAxis">The axis along a chain.</param>
internal sealed record ArviZVariable(string[] Path, int[] Shape, int ChainAxis, int DrawAxis)
{
    /// <summary>Each number of a draw becomes a named column.</summary>
    private const double MostColumns = 1e6;

    /// <summary>What its columns are named after.</summary>
    public string Name { get; init; } = Path[^1];

    public int Chains => ChainAxis < 0 ? 1 : Shape[ChainAxis];

    public int Draws => Shape[DrawAxis];

    /// <summary>The numbers in one draw.</summary>
    public int Size => OwnAxes.Aggregate(1, (size, axis) => size * Shape[axis]);

    private int[] OwnAxes => Arrays.Where(Shape.Length, axis => axis != ChainAxis && axis != DrawAxis);

    /// <summary>The numeric variables of a group that run over its draws, in order of name.</summary>
    public static List<ArviZVariable> In(Hdf5File source, DataFile file, string group)
    {
        List<ArviZVariable> variables = [];
        foreach (string name in source.Keys(group).Except(["chain", "draw"]))
        {
            if (source.Shape(group, name) is not { } shape || shape.Contains(0))
                continue;
            List<string> axes = [.. Axes(source, group, name, shape)];
            if (!axes.Contains("draw"))
                continue;
            ArviZVariable variable = new([group, name], shape, axes.IndexOf("chain"), axes.IndexOf("draw"));
            if (variable.OwnAxes.Aggregate(1.0, (size, axis) => size * shape[axis]) > MostColumns)
                throw file.Refusal($"{Excerpt.Quoted(name)} is too large to read, or the file is damaged.");
            variables.Add(variable);
        }
        return variables;
    }

    /// <summary>As ArviZ labels it, counted from 0.</summary>
    public string NameOf(int element) => OwnAxes is [] ? Name : $"{Name}[{string.Join(',', Indices(element))}]";

    /// <summary>An element's value in each row, where the rows hold one chain after another.</summary>
    public Func<int, double> Column(double[] values, int element)
    {
        int start = OwnAxes.Zip(Indices(element), (axis, index) => index * Stride(axis)).Sum();
        (int draws, int chainStride, int drawStride) = (Draws, Stride(ChainAxis), Stride(DrawAxis));
        return row => values[start + row / draws * chainStride + row % draws * drawStride];
    }

    /// <summary>
    /// The names of the axes that are the chain and the draw. NetCDF numbers each array's dimensions. In plain HDF5
    /// they come first, in the order of the group's "sample_dims", or else as the count of chains shows.
    /// </summary>
    private static string[] Axes(Hdf5File source, string group, string name, int[] shape)
    {
        long[] numbers = source.AttributeIntegers("_Netcdf4Coordinates", group, name);
        if (numbers.Length == shape.Length && Number("draw") is long draw)
            return Array.ConvertAll(numbers, number => number == draw ? "draw"
                : number == Number("chain") ? "chain"
                : "");
        bool isDrawFirst =
            shape is [int first, int second, ..]
            && first != second
            && source.Shape(group, "chain") is [int chains]
            && chains == second;
        string[] order = source.AttributeTexts("sample_dims", group);
        if (order is [])
            order = isDrawFirst ? ["draw", "chain"] : ["chain", "draw"];
        return order.Length <= shape.Length ? order : [];

        long? Number(string axis) =>
            source.AttributeIntegers("_Netcdf4Dimid", group, axis) is [long only] ? only : null;
    }

    private int Stride(int axis) => Shape.Skip(axis + 1).Aggregate(1, (size, length) => size * length);

    private int[] Indices(int element)
    {
        int[] axes = OwnAxes,
            indices = new int[axes.Length];
        for (int place = axes.Length - 1; place >= 0; place--)
            element = Math.DivRem(element, Shape[axes[place]], out indices[place]);
        return indices;
    }
}
