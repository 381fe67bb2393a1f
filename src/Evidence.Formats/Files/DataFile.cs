using System.IO.Compression;

namespace Evidence.Formats;

/// <summary>A file that exists and can be opened more than once, even if it is a pipe. Gzip is undone.</summary>
internal sealed class DataFile
{
    /// <summary>A pipe is held in memory, since it can be read only once.</summary>
    private const int LargestPipe = 1 << 30;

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

    public EvidenceException Refusal(string cause, Exception? inner = null) => new($"{Name}: {cause}", inner);

    public EvidenceException Refusal(int row, string cause) => new($"{Name}, row {row}: {cause}");

    public EvidenceException Refusal(int row, string column, string cause) =>
        new($"{Name}, row {row}, column {Excerpt.Quoted(column)}: {cause}");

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
            if (start is not [0x1F, 0x8B, ..])
                return stream;
            using (GZipStream first = new(stream, CompressionMode.Decompress))
                start = Peek(first);
            return new GZipStream(OpenSeekable(LargestPipe), CompressionMode.Decompress);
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

    private static string Contents(string folder)
    {
        string[] names =
        [
            .. new DirectoryInfo(folder)
                .EnumerateFileSystemInfos("*", new EnumerationOptions())
                .Select(entry => entry is DirectoryInfo ? entry.Name + "/" : entry.Name)
                .Order(StringComparer.Ordinal),
        ];
        return names.Length == 0
            ? $"The folder {folder} is empty."
            : $"The folder {folder} holds {Excerpt.List(names)}.";
    }
}
