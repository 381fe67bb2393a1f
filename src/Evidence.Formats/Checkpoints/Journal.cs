namespace Evidence.Formats;

/// <summary>Something that must be the same for a run to resume, such as "the seed".</summary>
/// <remarks>A digest would mean nothing in a message, so a refusal gives only its name.</remarks>
internal sealed record Setting(string Name, string Value, bool IsDigest = false);

/// <summary>The log-likelihoods of consecutive points of a batch.</summary>
internal sealed record SavedValues(int Start, double[] Values);

/// <summary>A point kept whole, to be called again as a check that the likelihood has not changed.</summary>
/// <remarks>Likelihoods are counted in order of first use. With no selection, all observations were summed.</remarks>
internal sealed record SpotCheck(int Likelihood, int[]? Selection, double[] Point, double Value);

/// <summary>
/// The records in a checkpoint. The properties hold what the file had when it was opened; what is added, from any
/// thread, waits in memory for the next commit. A record is a byte for its kind and then its fields, in order.
/// </summary>
internal sealed class Journal : IDisposable
{
    private readonly JournalFile file;
    private readonly BinaryWriter pending = new(new MemoryStream());
    private readonly Queue<byte[]> unwritten = [];

    public Journal(string path)
    {
        file = JournalFile.Open(path);
        try
        {
            foreach (byte[] frame in file.ReadFrames())
                Read(frame);
        }
        catch (Exception error)
        {
            file.Dispose();
            if (error is InvalidDataException or EndOfStreamException or FormatException)
                throw file.Refusal("is damaged: a record cannot be read");
            if (AtomicFile.IsDiskFailure(error))
                throw new EvidenceException($"Cannot read the checkpoint {path}: {error.Message}", error);
            throw;
        }
    }

    private enum Kind : byte
    {
        Setting = 1,
        Model = 2,
        SavedValues = 3,
        SpotCheck = 4,
    }

    public List<Setting> Settings { get; } = [];

    /// <summary>In words, the first model that used each likelihood.</summary>
    public Dictionary<int, string> Models { get; } = [];

    /// <summary>The values known of each batch, by the checksum of its likelihood and points.</summary>
    public Dictionary<ulong, List<SavedValues>> Batches { get; } = [];

    public List<SpotCheck> SpotChecks { get; } = [];

    public void Add(Setting setting) => Add(Kind.Setting, () =>
        {
            pending.Write(setting.Name);
            pending.Write(setting.Value);
            pending.Write(setting.IsDigest);
        });

    public void AddModel(int likelihood, string description) => Add(Kind.Model, () =>
        {
            pending.Write(likelihood);
            pending.Write(description);
        });

    public void Add(ulong batch, int start, ReadOnlyMemory<double> values) => Add(Kind.SavedValues, () =>
        {
            pending.Write(batch);
            pending.Write(start);
            pending.WriteArray(values.Span);
        });

    public void Add(SpotCheck spotCheck) => Add(Kind.SpotCheck, () =>
        {
            pending.Write(spotCheck.Likelihood);
            pending.WriteOptional(spotCheck.Selection);
            pending.WriteArray<double>(spotCheck.Point);
            pending.Write(spotCheck.Value);
        });

    /// <summary>
    /// Puts what was added on the disk. If that fails it says why, and keeps the records for the next try.
    /// </summary>
    public string? Commit()
    {
        lock (unwritten)
        {
            lock (pending)
            {
                if (pending.BaseStream.Length > 0)
                    unwritten.Enqueue(((MemoryStream)pending.BaseStream).ToArray());
                pending.BaseStream.SetLength(0);
            }
            try
            {
                for (; unwritten.Count > 0; unwritten.Dequeue())
                    file.Commit(unwritten.Peek());
                return null;
            }
            catch (Exception error) when (AtomicFile.IsDiskFailure(error))
            {
                return AtomicFile.Cause(error);
            }
        }
    }

    public EvidenceException Refusal(string reason) => file.Refusal(reason);

    public void Dispose()
    {
        file.Dispose();
        pending.Dispose();
    }

    private void Add(Kind kind, Action writeFields)
    {
        lock (pending)
        {
            pending.Write((byte)kind);
            writeFields();
        }
    }

    private void Read(byte[] frame)
    {
        using BinaryReader reader = new(new MemoryStream(frame));
        while (reader.BaseStream.Position < frame.Length)
        {
            switch ((Kind)reader.ReadByte())
            {
                case Kind.Setting:
                    Settings.Add(new(reader.ReadString(), reader.ReadString(), reader.ReadBoolean()));
                    break;
                case Kind.Model:
                    Models[reader.ReadInt32()] = reader.ReadString();
                    break;
                case Kind.SavedValues:
                    ulong batch = reader.ReadUInt64();
                    if (!Batches.TryGetValue(batch, out List<SavedValues>? parts))
                        Batches[batch] = parts = [];
                    parts.Add(new(reader.ReadInt32(), reader.ReadArray<double>()));
                    break;
                case Kind.SpotCheck:
                    SpotChecks.Add(
                        new(
                            reader.ReadInt32(),
                            reader.ReadOptional<int>(),
                            reader.ReadArray<double>(),
                            reader.ReadDouble()
                        )
                    );
                    break;
                default:
                    throw new InvalidDataException();
            }
        }
    }
}
