using System.Globalization;
using Evidence.Foreign;
using Evidence.Formats;

namespace Evidence.Stan;

/// <summary>Makes a model of a Stan program: checks its priors, builds its worker, and asks that.</summary>
internal static class StanProgram
{
    public static bool IsAt(string path) => Path.GetExtension(path).Equals(".stan", StringComparison.OrdinalIgnoreCase);

    public static Model Load(string file, string? dataFile, Action<string> notify)
    {
        string path = Existing(file, "Stan program"),
            data = dataFile is null ? "" : Existing(dataFile, "file of data");
        try
        {
            CmdStan cmdStan = CmdStan.Find();
            string text = cmdStan.Read(path);
            PriorAudit audit = new(text);

            // A probe may not compile, as where a bound is a vector. The program then runs as it stands.
            string? probed = cmdStan.Worker(path, audit.Program, notify);
            string worker = probed
                ?? cmdStan.Worker(path, text, notify)
                ?? throw new EvidenceException($"{path} does not compile.");
            (double[][] values, string rejection) = Probe(worker, path, data);
            (InspectedDensity density, int[] weights) = audit.Conclude(probed is null ? [] : values, rejection);

            string[] arguments =
            [
                data,
                Path.GetFileNameWithoutExtension(path),
                .. probed is null ? [] : weights.Select(weight => $"{weight}"),
            ];
            return DescribedModel.Of(
                new WorkerCommand(Path.GetFileName(path), worker, arguments, FileScope.Folder),
                density
            );
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or System.ComponentModel.Win32Exception)
        {
            throw new EvidenceException($"{path} could not be built. {error.Message}", error);
        }
    }

    private static string Existing(string file, string kind) =>
        FileScope.Resolve(file) is string path && File.Exists(path)
            ? path
            : throw new EvidenceException($"There is no {kind} {FileScope.Resolve(file)}.");

    /// <summary>The probes' values at each point that the worker found, and why it last rejected one.</summary>
    private static (double[][] Values, string Rejection) Probe(string worker, string path, string data)
    {
        const string Mark = "probes";
        (string output, string? errors) = CmdStan.Run(new(worker, [data]));
        if (errors is not null)
            throw new EvidenceException(
                data.Length == 0
                    ? $"{path} failed with no data. Give any as Stan's JSON, with "
                        + $"{OptionName.Either("the second argument", "--data FILE.json")}.\n{errors}"
                    : $"{path} failed with the data in {data}.\n{errors}"
            );
        ILookup<bool, string> lines = output
            .Split('\n')
            .ToLookup(line => line.StartsWith(Mark, StringComparison.Ordinal));
        return ([.. lines[true].Select(Values)], string.Join('\n', lines[false]).Trim());

        static double[] Values(string line) =>
            Array.ConvertAll(line.Split(' ')[1..], word => double.Parse(word, CultureInfo.InvariantCulture));
    }
}
