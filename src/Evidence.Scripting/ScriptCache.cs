using Evidence.Formats;

namespace Evidence.Scripting;

/// <summary>
/// Compiled scripts, one file each. An entry serves only while the tool, the script and all that it loads are as they
/// were. The cache is never needed: an entry that cannot be read is a miss, and one that cannot be written is dropped.
/// </summary>
internal sealed class ScriptCache(string? folder)
{
    private const string Extension = ".compiled";

    public static ScriptCache ForUser() => new(UserCache.Folder);

    public CompiledScript Get(string path, byte[] source)
    {
        if (folder is null)
            return ScriptCompiler.Compile(path, source);
        string entry = Path.Join(Path.GetFullPath(folder), Key(path, source) + Extension);
        if (Read(entry) is { } cached)
            return cached;
        CompiledScript compiled = ScriptCompiler.Compile(path, source);
        Write(entry, compiled);
        return compiled;
    }

    /// <summary>
    /// A module's id changes with every change to its code, so this tells apart even two builds of one version.
    /// </summary>
    private static Checksum Key(string path, byte[] source)
    {
        Checksum key = Checksum.Of(source).Add(path).Add(Environment.Version.Major);
        Type[] anchors = [typeof(Model), typeof(Checksum), typeof(Report), typeof(Estimation), typeof(ScriptCache)];
        foreach (Type anchor in anchors)
            key = key.Add(anchor.Module.ModuleVersionId.ToByteArray());
        return key;
    }

    /// <summary>
    /// An entry starts with the checksum of the rest and of its name, so one that was copied over another is a miss
    /// too.
    /// </summary>
    private static ulong Seal(string entry, ReadOnlySpan<byte> body) =>
        Checksum.Of(body).Add(Path.GetFileName(entry)).Value;

    private static CompiledScript? Read(string entry)
    {
        try
        {
            if (!File.Exists(entry))
                return null;
            byte[] bytes = File.ReadAllBytes(entry);
            if (
                bytes.Length < sizeof(ulong)
                || BitConverter.ToUInt64(bytes) != Seal(entry, bytes.AsSpan(sizeof(ulong)))
            )
                return null;
            using BinaryReader reader = new(new MemoryStream(bytes, sizeof(ulong), bytes.Length - sizeof(ulong)));
            ScriptInput[] inputs = new ScriptInput[reader.ReadInt32()];
            for (int i = 0; i < inputs.Length; i++)
            {
                inputs[i] = new(reader.ReadString(), new(reader.ReadUInt64()), reader.ReadBoolean());
                if (i > 0 && Checksum.Of(File.ReadAllBytes(inputs[i].Path)) != inputs[i].Checksum)
                    return null;
            }
            return new(reader.ReadBytes(reader.ReadInt32()), inputs);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static void Write(string entry, CompiledScript script)
    {
        using MemoryStream body = new();
        using BinaryWriter writer = new(body);
        writer.Write(script.Inputs.Count);
        foreach (ScriptInput input in script.Inputs)
        {
            writer.Write(input.Path);
            writer.Write(input.Checksum.Value);
            writer.Write(input.IsAssembly);
        }
        writer.Write(script.Image.Length);
        writer.Write(script.Image);
        byte[] bytes = body.ToArray();
        try
        {
            DirectoryInfo entries = UserCache.Create(Path.GetDirectoryName(entry)!);
            AtomicFile.Write(entry, stream => stream.Write([.. BitConverter.GetBytes(Seal(entry, bytes)), .. bytes]));
            foreach (FileInfo old in entries.EnumerateFiles("????????????????" + Extension).Where(UserCache.IsStale))
                old.Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or EvidenceException)
        {
            // The script runs from memory, and is compiled again next time.
        }
    }
}
