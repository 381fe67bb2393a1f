using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Evidence.Formats;

/// <summary>
/// An HDF5 file, as NetCDF-4 is too. Only this type names PureHDF, so that library is loaded only when one is read.
/// </summary>
internal sealed class Hdf5File : IFields, IDisposable
{
    /// <summary>Deflate packs no tighter than this, so a larger array cannot be in the file.</summary>
    private const double MostCompression = 1032;

    private readonly DataFile file;
    private readonly Stream stream;
    private readonly NativeFile root;

    public Hdf5File(DataFile file)
    {
        this.file = file;
        stream = file.Open(NumberRows.LargestFile, out _);
        try
        {
            root = stream.CanSeek
                ? Guarded(() => H5File.Open(stream, leaveOpen: true))
                : throw file.Refusal("unpack this file first.");
        }
        catch (EvidenceException)
        {
            stream.Dispose();
            throw;
        }
    }

    public string[] Keys(params string[] path) =>
        Guarded<string[]>(() =>
            At(path) is IH5Group group
                ? [.. group.Children().Select(child => child.Name).Order(StringComparer.Ordinal)]
                : []
        );

    /// <summary>The lengths of an array of numbers; null if there is none.</summary>
    public int[]? Shape(params string[] path) =>
        Guarded(() =>
            At(path) is IH5Dataset dataset && IsNumeric(dataset.Type)
                ? Array.ConvertAll(dataset.Space.Dimensions, length => checked((int)length))
                : null
        );

    public double[]? Numbers(params string[] path) => Shape(path) is { } shape ? Block(shape, path) : null;

    /// <summary>The first corner of an array, of these lengths, with its last index fastest.</summary>
    public double[] Block(int[] lengths, params string[] path) =>
        Guarded(() =>
        {
            IH5Dataset dataset = (IH5Dataset)At(path)!;
            ulong[] block = Array.ConvertAll(lengths, length => (ulong)length);
            RequireRoom(dataset, block);
            HyperslabSelection? part = block.SequenceEqual(dataset.Space.Dimensions)
                ? null
                : new(block.Length, new ulong[block.Length], block);
            return block.Contains(0UL)
                ? []
                : (dataset.Type.Class == H5DataTypeClass.FloatingPoint, dataset.Type.Size) switch
                {
                    (true, 8) => dataset.Read<double[]>(part),
                    (true, 4) => [.. dataset.Read<float[]>(part)],
                    (false, 8) => [.. dataset.Read<long[]>(part)],
                    (false, 4) => [.. dataset.Read<int[]>(part)],
                    (false, 2) => [.. dataset.Read<short[]>(part)],
                    (false, 1) => [.. dataset.Read<sbyte[]>(part)],
                    _ => throw file.Refusal(
                        $"{Excerpt.Quoted(dataset.Name)} has a type of number that cannot be read."
                    ),
                };
        });

    public string[] Texts(params string[] path) =>
        Guarded(() =>
        {
            if (At(path) is not IH5Dataset dataset || !IsText(dataset.Type))
                return [];
            RequireRoom(dataset, dataset.Space.Dimensions);
            return dataset.Read<string[]>();
        });

    /// <summary>An attribute of text; none if it is absent or of another type.</summary>
    public string[] AttributeTexts(string name, params string[] path) =>
        Guarded(() => Attribute(name, path) is { } found && IsText(found.Type) ? found.Read<string[]>() : []);

    /// <summary>An attribute of whole numbers; none if it is absent or of another type.</summary>
    public long[] AttributeIntegers(string name, params string[] path) =>
        Guarded(() =>
            Attribute(name, path) switch
            {
                { Type: { Class: H5DataTypeClass.FixedPoint, Size: 8 } } found => found.Read<long[]>(),
                { Type: { Class: H5DataTypeClass.FixedPoint, Size: 4 } } found => [.. found.Read<int[]>()],
                _ => [],
            }
        );

    public void Dispose()
    {
        (root as IDisposable)?.Dispose();
        stream.Dispose();
    }

    /// <summary>h5py writes truth values as an enumeration.</summary>
    private static bool IsNumeric(IH5DataType type) =>
        type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint or H5DataTypeClass.Enumerated;

    private static bool IsText(IH5DataType type) =>
        type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;

    private IH5Object? At(string[] path) =>
        path.Aggregate((IH5Object?)root, (item, name) =>
            item is IH5Group group && group.LinkExists(name) ? group.Get(name) : null
        );

    private IH5Attribute? Attribute(string name, string[] path) =>
        At(path) is { } item && item.AttributeExists(name) ? item.Attribute(name) : null;

    private void RequireRoom(IH5Dataset dataset, ulong[] lengths)
    {
        double count = lengths.Aggregate(1.0, (size, length) => size * length);
        if (count > Math.Min(NumberRows.MostNumbers, MostCompression * stream.Length / dataset.Type.Size))
            throw file.Refusal($"{Excerpt.Quoted(dataset.Name)} is too large to read, or the file is damaged.");
    }

    /// <summary>PureHDF reports damage by exceptions of many types, the base type among them.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not EvidenceException)
        {
            throw file.Refusal(
                $"cannot be read as HDF5 or NetCDF, and may be damaged or cut short. {Excerpt.Of(error.Message)}",
                error
            );
        }
    }
}
