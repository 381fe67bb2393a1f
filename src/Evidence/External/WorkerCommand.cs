using System.Collections;
using Evidence.Formats;

namespace Evidence.Foreign;

/// <summary>How to start a worker. Making one records its files among those that the script has read.</summary>
/// <remarks>Its title is the likelihood as messages name it, and its executable is a full path.</remarks>
internal sealed record WorkerCommand(string Title, string Executable, string[] Arguments, string Folder)
{
    /// <summary>
    /// What a worker gets unless the user has set it. There is a worker for each processor, so threads of their own
    /// would only compete; and a random order of Python's sets would give each its own rounding.
    /// </summary>
    private static readonly (string Name, string Value)[] Defaults =
    [
        ("OMP_NUM_THREADS", "1"),
        ("VECLIB_MAXIMUM_THREADS", "1"),
        ("PYTHONHASHSEED", "0"),
        ("PYTHONIOENCODING", "utf-8:backslashreplace"),
    ];

    /// <summary>
    /// The starts of the variables by which mpirun and srun tell an MPI library that its process is one of their ranks.
    /// A worker that had them, and imported mpi4py as Cobaya does, would wait for ever to join the job. The rank within
    /// the machine is left, since people choose a GPU by it.
    /// </summary>
    private static readonly string[] LaunchersOwn =
    [
        "PMI_",
        "PMIX_",
        "HYDRA_",
        "OMPI_COMM_WORLD_RANK",
        "OMPI_COMM_WORLD_SIZE",
        "OMPI_MCA_ess=",
        "OMPI_MCA_ess_base_",
        "OMPI_MCA_orte_",
        "OMPI_MCA_pmix",
        "OMPI_APP_CTX_",
        "OMPI_UNIVERSE_SIZE",
        "SLURM_STEP",
        "SLURM_SRUN_COMM_",
    ];

    /// <summary>All that the worker's standard input holds.</summary>
    public byte[] Input { get; private init; } = [];

    /// <summary>The user's file of Python or R; null for a program, which is not asked what it has loaded.</summary>
    public string? Source { get; private init; }

    public LoadedFiles Loaded { get; } = new(Folder);

    public static WorkerCommand For(Language language, string file, string function, string? interpreter)
    {
        if (string.IsNullOrWhiteSpace(file) || string.IsNullOrWhiteSpace(function))
            throw new EvidenceException($"External.{language.Name} needs the names of a file and of a function in it.");
        string folder = FileScope.Folder,
            path = FileScope.Resolve(file);
        if (!File.Exists(path))
            throw new EvidenceException($"External.{language.Name}: there is no file {path}.");
        string executable = language.FindInterpreter(interpreter, folder);
        string title = $"\"{function}\" in {file}";
        WorkerCommand command = new(title, executable, [.. language.Options, path, function], folder)
        {
            Input = Language.Source(language.Resource),
            Source = path,
        };
        command.Loaded.Add(path);
        return command;
    }

    /// <summary>A program given by its path is the user's own, and so is an argument that names a file.</summary>
    public static WorkerCommand For(string command, string[] arguments)
    {
        if (string.IsNullOrWhiteSpace(command))
            throw new EvidenceException("External.Program needs the name of a program.");
        string folder = FileScope.Folder;
        string executable = Executables.Find(command, folder)
            ?? throw new EvidenceException($"External.Program: {Executables.Absence(command, folder)}");
        if (Executables.IsPath(command))
            FileScope.Resolve(executable);
        foreach (string argument in arguments.Where(argument => File.Exists(Path.Combine(folder, argument))))
            FileScope.Resolve(argument);
        return new($"\"{string.Join(' ', [command, .. arguments])}\"", executable, [.. arguments], folder);
    }

    /// <summary>This process's environment, less a launcher's part, with the defaults and the pipes' paths.</summary>
    public static Dictionary<string, string> Variables(string requests, string replies)
    {
        Dictionary<string, string> variables = [];
        foreach (DictionaryEntry entry in Environment.GetEnvironmentVariables())
            if (!LaunchersOwn.Any(start => $"{entry.Key}=".StartsWith(start, StringComparison.Ordinal)))
                variables[(string)entry.Key] = (string?)entry.Value ?? "";
        foreach ((string name, string value) in Defaults)
            variables.TryAdd(name, value);
        variables["EVIDENCE_REQUESTS"] = requests;
        variables["EVIDENCE_REPLIES"] = replies;
        return variables;
    }
}
