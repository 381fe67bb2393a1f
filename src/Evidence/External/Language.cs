namespace Evidence.Foreign;

/// <summary>A language whose worker ships in this assembly.</summary>
/// <param name="Name">As in <see cref="External"/>.</param>
/// <param name="Commands">What its interpreter is called, best first.</param>
/// <param name="Variable">The environment variable that names another interpreter.</param>
/// <param name="Options">The arguments that make the interpreter read its program from standard input.</param>
/// <param name="Resource">That program.</param>
internal sealed record Language(string Name, string[] Commands, string Variable, string[] Options, string Resource)
{
    public static readonly Language Python = new(
        "Python",
        OperatingSystem.IsWindows() ? ["python", "python3", "py"] : ["python3", "python"],
        "EVIDENCE_PYTHON",
        ["-u", "-"],
        "worker.py"
    );

    public static readonly Language R = new("R", ["Rscript"], "EVIDENCE_RSCRIPT", ["-"], "worker.R");

    /// <summary>A file of a worker's source, from this assembly.</summary>
    public static byte[] Source(string name)
    {
        using BinaryReader resource = new(typeof(Language).Assembly.GetManifestResourceStream(name)!);
        return resource.ReadBytes((int)resource.BaseStream.Length);
    }

    /// <summary>The interpreter that is named, or else the one that the user's shell would run.</summary>
    public string FindInterpreter(string? named, string folder)
    {
        string remedy = $"name one with External.{Name}(file, function, interpreter: \"PATH\") or with {Variable}";
        if (named is not null)
            return Executables.Find(named, folder)
                ?? throw new EvidenceException($"External.{Name}: {Executables.Absence(named, folder)}");
        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } set)
            return Executables.Find(set, folder)
                ?? throw new EvidenceException($"{Variable} names no interpreter: {Executables.Absence(set, folder)}");
        return Executables.OnPath(Commands)
            ?? throw new EvidenceException(
                $"{Name} was not found: there is no {string.Join(" or ", Commands)} on the PATH. "
                    + $"Install it or activate its environment, or {remedy}."
            );
    }
}
