using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Evidence.Formats;

/// <summary>
/// A file that only grows, by frames that count once the header says so. A frame is written and synced beyond the
/// committed length, and then the header, which lies within one disk sector. So whenever the process dies or the disk
/// fills, the file holds what it held at its last commit.
/// </summary>
/// <remarks>Little-endian: a <see cref="Header"/>, and then each frame as an int32 length and its bytes.</remarks>
internal sealed class JournalFile : IDisposable
{
    private const int Version = 1,
        HeaderLength = 40;

    private readonly string path;
    private readonly SafeFileHandle file;
    private long committed = HeaderLength;
    private Checksum sum;
    private bool hasWritten;

    private JournalFile(string path, SafeFileHandle file) => (this.path, this.file) = (path, file);

    private static ReadOnlySpan<byte> Magic => "EVIDCKPT"u8;

    /// <summary>
    /// Opens the file, or creates it, and keeps other runs from it. Nothing is written until a frame is committed.
    /// </summary>
    public static JournalFile Open(string path)
    {
        AtomicFile.CheckPlace(path);
        try
        {
            return new(path, File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None));
        }
        catch (Exception error) when (AtomicFile.IsDiskFailure(error))
        {
            throw new EvidenceException($"Cannot open the checkpoint {path}: {error.Message}", error);
        }
    }

    /// <summary>Every committed frame, checked. Call it once, before any commit.</summary>
    public List<byte[]> ReadFrames()
    {
        long length = RandomAccess.GetLength(file);
        if (length == 0)
            return [];
        byte[] start = Read(0, (int)Math.Min(length, HeaderLength));
        if (!start.AsSpan().StartsWith(Magic))
            throw Refusal("is not a checkpoint, or is damaged at its start");
        if (length < HeaderLength)
            throw Refusal("is damaged: it has been cut short");
        Header header = MemoryMarshal.Read<Header>(start);
        if (header != header.Sealed())
            throw Refusal("is damaged: its header fails its checksum");
        if (header.Version != Version)
            throw Refusal($"has format version {header.Version}, and this version of Evidence reads version {Version}");
        long end = header.End;
        if (length < end)
            throw Refusal("is damaged: it has been cut short");
        if (length > end && header.TailFlag == 0)
            throw Refusal("is damaged: something has been added to its end");

        List<byte[]> frames = [];
        while (committed + sizeof(int) <= end)
        {
            int size = BinaryPrimitives.ReadInt32LittleEndian(Read(committed, sizeof(int)));
            if (size < 0 || size > Array.MaxLength || committed + sizeof(int) + size > end)
                break;
            frames.Add(Read(committed + sizeof(int), size));
            (committed, sum) = (committed + sizeof(int) + size, sum.Add(frames[^1]));
        }
        return committed == end && sum == header.Frames ? frames : throw Refusal("is damaged: it fails its checksum");
    }

    /// <summary>Adds a frame. If this throws, it may be tried again.</summary>
    public void Commit(byte[] frame)
    {
        if (!hasWritten)
            WriteHeader(committed, sum, mayHaveTail: true);
        hasWritten = true;
        byte[] size = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(size, frame.Length);
        RandomAccess.Write(file, size, committed);
        RandomAccess.Write(file, frame, committed + size.Length);
        RandomAccess.FlushToDisk(file);
        (long end, Checksum total) = (committed + size.Length + frame.Length, sum.Add(frame));
        WriteHeader(end, total, mayHaveTail: true);
        (committed, sum) = (end, total);
    }

    public EvidenceException Refusal(string reason) =>
        new($"The checkpoint {path} {reason}. It was left as it is. To start afresh, delete it or name another file.");

    public void Dispose()
    {
        try
        {
            if (!hasWritten)
                return;
            WriteHeader(committed, sum, mayHaveTail: true);
            RandomAccess.SetLength(file, committed);
            RandomAccess.FlushToDisk(file);
            WriteHeader(committed, sum, mayHaveTail: false);
        }
        catch (Exception error) when (AtomicFile.IsDiskFailure(error))
        {
            // The file stays as after a kill, which is whole.
        }
        finally
        {
            hasWritten = false;
            file.Dispose();
        }
    }

    private byte[] Read(long offset, int count)
    {
        byte[] bytes = new byte[count];
        for (int done = 0, read; done < count; done += read)
        {
            if ((read = RandomAccess.Read(file, bytes.AsSpan(done), offset + done)) == 0)
                throw Refusal("is damaged: it has been cut short");
        }
        return bytes;
    }

    private void WriteHeader(long end, Checksum frames, bool mayHaveTail)
    {
        Header header = new(MemoryMarshal.Read<ulong>(Magic), Version, mayHaveTail ? 1 : 0, end, frames, default);
        RandomAccess.Write(file, MemoryMarshal.AsBytes([header.Sealed()]), 0);
        RandomAccess.FlushToDisk(file);
    }

    /// <summary>
    /// As it lies in the file. The flag is 1 while a writer may have left a tail beyond the committed end. One checksum
    /// is of the frames, and the last is of the fields before it.
    /// </summary>
    private readonly record struct Header(
        ulong Mark,
        int Version,
        int TailFlag,
        long End,
        Checksum Frames,
        Checksum Own
    )
    {
        public Header Sealed() => this with { Own = Checksum.Of(MemoryMarshal.AsBytes([this])[..^sizeof(ulong)]) };
    }
}
