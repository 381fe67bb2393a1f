using System.IO.Compression;
using System.Runtime.CompilerServices;

namespace Evidence.Formats;

/// <summary>A file that exists and can be opened more than once, even if it is a pipe. Gzip is undone.</summary>
internal sealed class DataFile
{
    /// <summary>A pipe is held in memory, since it can be read only once.</summary>
    private const int LargestPipe = 1 << 30;

    /// <summary>The most names, and the most characters of one, that a message shows.</summary>
    private const int LongestList = 40,
        LongestExcerpt = 80;

    private byte[]? piped;

    private DataFile(string name, string fullPath) => (Name, FullPath) = (name, fullPath);

    /// <summary>The path as the user gave it, for messages.</summary>
    public string Name { get; }

    public string FullPath { get; }

    public static DataFile At(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
            throw new EvidenceException("The name of the file is empty or not valid.");
        string full = FileScope.Resolve(path);
        return File.Exists(full) ? new(path, full) : throw Absent(path, full);
    }

    /// <summary>
    /// Opens a file that Excel or a running sampler may hold open for writing, which matters on Windows.
    /// </summary>
    public static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>Names for a message, cut short where there are very many.</summary>
    public static string List(IReadOnlyCollection<string> names) =>
        Format.Names(names.Take(LongestList).Select(Ends).Select(Excerpt)) + Format.AndMore(names.Count, LongestList);

    /// <summary>Text from a file, made short and safe for a terminal.</summary>
    public static string Excerpt(string text) =>
        string.Concat(
            (text.Length > LongestExcerpt ? text[..LongestExcerpt] + "…" : text).Select(letter =>
                char.IsControl(letter) ? '�' : letter
            )
        );

    public EvidenceException Refusal(string cause, Exception? inner = null) => new($"{Name}: {cause}", inner);

    public EvidenceException Refusal(int row, string cause) => new($"{Name}, row {row}: {cause}");

    public EvidenceException Refusal(int row, string column, string cause) =>
        new($"{Name}, row {row}, column \"{Excerpt(column)}\": {cause}");

    /// <summary>The content, and its first few bytes.</summary>
    public Stream Open(long largest, out byte[] start)
    {
        try
        {
            Stream stream = OpenSeekable(Math.Min(largest, LargestPipe));
            if (stream.Length > largest)
            {
                stream.Dispose();
                throw TooLarge(largest);
            }
            start = Peek(stream);
            stream.Position = 0;
            return start is [0x1F, 0x8B, ..] ? Inflate(stream, out start) : stream;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw Refusal($"cannot be read. {error.Message}", error);
        }
    }

    public EvidenceException TooLarge(long largest) =>
        Refusal($"is larger than the limit of {Format.Count(largest >> 20)} MB.");

    private static byte[] Peek(Stream stream)
    {
        byte[] start = new byte[64];
        return start.AsSpan(0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)).ToArray();
    }

    // Apart, so that plain files do not load the compression library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Performance",
        "CA1859",
        Justification = "Naming the type would load its assembly in the caller."
    )]
    private Stream Inflate(Stream stream, out byte[] start)
    {
        using (GZipStream first = new(stream, CompressionMode.Decompress))
            start = Peek(first);
        return new GZipStream(OpenSeekable(LargestPipe), CompressionMode.Decompress);
    }

    private Stream OpenSeekable(long largestPipe)
    {
        if (piped is not null)
            return new MemoryStream(piped);

        FileStream stream = OpenShared(FullPath);
        if (stream.CanSeek)
            return stream;
        using (stream)
        {
            MemoryStream copy = new();
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = stream.Read(buffer)) > 0; copy.Write(buffer, 0, count))
                if (copy.Length > largestPipe)
                    throw TooLarge(largestPipe);
            return new MemoryStream(piped = copy.ToArray());
        }
    }

    private static EvidenceException Absent(string path, string full)
    {
        if (Directory.Exists(full))
            return new($"{path} is a folder, not a file. {Contents(full)}");
        string? folder = Path.GetDirectoryName(full);
        while (folder is not null && !Directory.Exists(folder))
            folder = Path.GetDirectoryName(folder);
        return new($"There is no file {path}. {(folder is null ? "" : Contents(folder))}");
    }

    /// <summary>A long name loses its middle, since it is the end of a path that tells one file from another.</summary>
    private static string Ends(string name) =>
        name.Length > LongestExcerpt ? $"{name[..(LongestExcerpt / 4 - 1)]}…{name[^(3 * LongestExcerpt / 4)..]}" : name;

    private static string Contents(string folder)
    {
        string[] names =
        [
            .. new DirectoryInfo(folder)
                .EnumerateFileSystemInfos("*", new EnumerationOptions())
                .Select(entry => entry is DirectoryInfo ? entry.Name + "/" : entry.Name)
                .Order(StringComparer.Ordinal),
        ];
        return names.Length == 0 ? $"The folder {folder} is empty." : $"The folder {folder} holds {List(names)}.";
    }
}
