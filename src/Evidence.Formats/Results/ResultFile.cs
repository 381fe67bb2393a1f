using Evidence.Formats;

namespace Evidence;

/// <summary>Results as JSON, the same that <c>evidence run --json</c> prints. Posterior draws are not kept.</summary>
public static class ResultFile
{
    /// <summary>The result as JSON text.</summary>
    public static string ToJson(this EvidenceResult result) => JsonText.Document(json => json.WriteResult(result));

    /// <summary>Writes the result as JSON. If that fails, a file that was there is left as it was.</summary>
    /// <exception cref="EvidenceException">The file cannot be written.</exception>
    public static void Save(this EvidenceResult result, string path) => AtomicFile.WriteText(path, result.ToJson() + "\n");

    /// <summary>Reads a result that was saved, or printed by <c>evidence run --json</c>.</summary>
    /// <exception cref="EvidenceException">The file is missing, or does not hold one result.</exception>
    public static EvidenceResult Load(string path) =>
        LoadAll(path) is [EvidenceResult only] ? only : throw new EvidenceException($"{path} holds the results of several models, not of one.");

    /// <summary>Reads one result, or each in a list of "models".</summary>
    internal static IReadOnlyList<EvidenceResult> LoadAll(string path)
    {
        try
        {
            return new ResultReader(path).Read(File.ReadAllText(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new EvidenceException($"Cannot read the result {path}: {error.Message}", error);
        }
    }
}
