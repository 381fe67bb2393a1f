namespace Evidence.Formats;

/// <summary>Writes a file whole or not at all, so that a full disk or a kill leaves the old one as it was.</summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    /// <summary>A table of numbers that read back exactly, under a header if there are names.</summary>
    public static void WriteNumbers(string path, char separator, string[] names, int count, Func<int, double[]> row) =>
        Write(path, stream =>
        {
            using StreamWriter writer = new(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
            if (names.Length > 0)
                writer.WriteLine(string.Join(separator, names));
            for (int i = 0; i < count; i++)
                writer.WriteLine(string.Join(separator, row(i).Select(cell => Format.Number(cell, "R"))));
        });

    public static void Write(string path, Action<Stream> write)
    {
        CheckPlace(path);
        try
        {
            FileInfo file = new(path);
            // A device or a pipe has no length, and must not be replaced; an empty file has nothing to lose.
            if (file.Exists && (file.Length == 0 || file.FullName.StartsWith("/dev/", StringComparison.Ordinal)))
                WriteInPlace(path, write);
            else
                Replace((file.LinkTarget is null ? file : file.ResolveLinkTarget(true)!).FullName, write);
        }
        catch (Exception error) when (IsDiskFailure(error))
        {
            throw Failure(path, error);
        }
    }

    /// <summary>A limit on file size comes as an argument out of range, and a pipe as not supported.</summary>
    public static bool IsDiskFailure(Exception error) =>
        error
            is IOException
                or UnauthorizedAccessException
                or NotSupportedException
                or ArgumentOutOfRangeException { ParamName: "value" };

    /// <summary>A failure of the disk in words, with no full stop.</summary>
    public static string Cause(Exception error) =>
        error is ArgumentOutOfRangeException
            ? "The file has reached the largest size allowed"
            : error.Message.TrimEnd('.');

    public static EvidenceException Failure(string name, Exception error) =>
        new($"Cannot write {name}: {Cause(error)}.", error);

    /// <summary>Refuses a path that cannot become a file. Call it before a long run.</summary>
    public static void CheckPlace(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new EvidenceException("The name of the file to write is empty.");
        if (Directory.Exists(path))
            throw new EvidenceException($"Cannot write {path}: it is a folder.");
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        if (!Directory.Exists(folder))
            throw new EvidenceException($"Cannot write {path}: there is no folder {folder}.");
    }

    private static void WriteInPlace(string path, Action<Stream> write)
    {
        try
        {
            using FileStream stream = new(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
            write(stream);
        }
        catch when (!path.StartsWith("/dev/", StringComparison.Ordinal))
        {
            // The first part of a table would pass for the whole.
            if (new FileInfo(path).Length > 0)
                File.WriteAllBytes(path, []);
            throw;
        }
    }

    private static void Replace(string path, Action<Stream> write)
    {
        string temporary = $"{path}.{Path.GetRandomFileName()}.tmp";
        try
        {
            using (FileStream stream = new(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(path))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(path));
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
