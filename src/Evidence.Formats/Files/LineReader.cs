using System.Text;

namespace Evidence.Formats;

/// <summary>
/// The lines of a text file, with any line ends. It is UTF-8 unless a byte-order mark or the caller says otherwise.
/// Bytes that do not decode become U+FFFD, so numbers read in any code page.
/// </summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>Limits that bound the memory which a wrong or damaged file can take.</summary>
    private const int LongestLine = 1 << 25,
        LargestSmallFile = 64 << 20;

    /// <summary>A file with control characters among its first so many is not text.</summary>
    private const int Opening = 64;

    private readonly DataFile file;
    private readonly StreamReader reader;
    private readonly long largest;
    private char[] buffer = new char[1 << 14];
    private int start,
        end;
    private long total;
    private bool afterReturn;

    /// <summary>Takes over a stream from <see cref="DataFile.Open"/>.</summary>
    public LineReader(DataFile file, Stream stream, Encoding encoding, long largest) =>
        (this.file, this.largest, reader) = (file, largest, new(stream, encoding, true, 1 << 14));

    /// <summary>The number of the line last read, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>The line last read ran into the end of the file, with no line end.</summary>
    public bool IsUnterminated { get; private set; }

    /// <summary>Opens a file of up to this many bytes.</summary>
    public static LineReader Open(DataFile file, long largest, Encoding? encoding = null) =>
        new(file, file.Open(largest, out _), encoding ?? Encoding.UTF8, largest);

    /// <summary>All the lines of a small file.</summary>
    public static List<string> ReadAll(DataFile file)
    {
        using LineReader reader = Open(file, LargestSmallFile);
        List<string> lines = [];
        while (reader.Read() is { } line)
            lines.Add(line);
        return lines;
    }

    public string? Read() => TryRead(out ReadOnlySpan<char> line) ? line.ToString() : null;

    /// <summary>The next line, which lasts only until the one after it is read.</summary>
    public bool TryRead(out ReadOnlySpan<char> line)
    {
        line = [];
        while (true)
        {
            if (afterReturn && start < end)
            {
                if (buffer[start] == '\n')
                    start++;
                afterReturn = false;
            }
            int length = buffer.AsSpan(start, end - start).IndexOfAny('\r', '\n');
            if (length >= 0)
            {
                afterReturn = buffer[start + length] == '\r';
                line = Take(length, 1);
                return true;
            }
            if (Fill())
                continue;
            if (start == end)
                return false;
            IsUnterminated = true;
            line = Take(end - start, 0);
            return true;
        }
    }

    public void Dispose() => reader.Dispose();

    private ReadOnlySpan<char> Take(int length, int ending)
    {
        // Files that were joined together keep their byte-order marks.
        int mark = length > 0 && buffer[start] == '\uFEFF' ? 1 : 0;
        ReadOnlySpan<char> line = new(buffer, start + mark, length - mark);
        start += length + ending;
        Line++;
        return line;
    }

    private bool Fill()
    {
        Array.Copy(buffer, start, buffer, 0, end - start);
        (start, end) = (0, end - start);
        if (end >= LongestLine)
            throw file.Refusal(
                Line + 1,
                $"the line is longer than the limit of {Format.Count(LongestLine)} characters."
            );
        if (end == buffer.Length)
            Array.Resize(ref buffer, 2 * end);
        try
        {
            int count = reader.ReadBlock(buffer, end, buffer.Length - end);
            end += count;
            if (total == 0)
                RequireText(buffer.AsSpan(0, Math.Min(end, Opening)));
            return (total += count) > largest ? throw file.TooLarge(largest) : count > 0;
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw file.Refusal($"cannot be read past row {Line}. {error.Message}", error);
        }
    }

    private void RequireText(ReadOnlySpan<char> opening)
    {
        bool isFullOfZeros = 4 * opening.Count('\0') > opening.Length;
        if (
            isFullOfZeros
            || opening.ContainsAnyInRange('\u0001', '\a')
            || opening.ContainsAnyInRange('\u000E', '\u0019')
        )
            throw file.Refusal(
                "is not text or an Excel workbook. Save it as CSV in UTF-8. If it is a table in UTF-16 with no "
                    + "byte-order mark, set Encoding = \"utf-16\"."
            );
    }
}
