using System.Diagnostics;
using Evidence.Foreign;
using Evidence.Formats;

namespace Evidence.Stan;

/// <summary>The user's CmdStan, and the workers that are built against it, which the cache keeps.</summary>
internal sealed class CmdStan(string folder)
{
    private static readonly string Extension = OperatingSystem.IsWindows() ? ".exe" : "";

    private string Stanc => Path.Join(folder, "bin", "stanc" + Extension);

    /// <summary>The one that CMDSTAN names, or else the newest where cmdstanr and cmdstanpy install it.</summary>
    public static CmdStan Find()
    {
        if (Environment.GetEnvironmentVariable("CMDSTAN") is { Length: > 0 } named)
            return In(named)
                ?? throw new EvidenceException(
                    $"CMDSTAN is {named}, which is not a built CmdStan: it has no bin/stanc. "
                        + "If it is CmdStan's folder, run \"make build\" there."
                );
        string home = Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cmdstan");
        return In(home)
            ?? throw new EvidenceException(
                $"A Stan program needs CmdStan, but CMDSTAN is not set and there is none in {home}. "
                    + "Set CMDSTAN to its folder, or install it with cmdstanr::install_cmdstan() in R, "
                    + "cmdstanpy's install_cmdstan, or conda-forge's package cmdstan."
            );

        static CmdStan? In(string place) =>
            (Directory.Exists(place) ? Directory.GetDirectories(place, "cmdstan-*") : [])
                .OrderByDescending(each =>
                    Version.TryParse(Path.GetFileName(each).Split('-')[1], out Version? version) ? version : null
                )
                .Prepend(place)
                .Select(each => new CmdStan(Path.GetFullPath(each)))
                .FirstOrDefault(each => File.Exists(each.Stanc));
    }

    /// <summary>Runs a program to its end. Its errors are null if it succeeded.</summary>
    public static (string Output, string? Errors) Run(ProcessStartInfo start, string input = "")
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        using (process.StandardInput)
            process.StandardInput.Write(input);
        process.WaitForExit();
        return (output.Result, process.ExitCode == 0 ? null : errors.Result.Trim());
    }

    /// <summary>A program's text, with the files that it includes written out.</summary>
    /// <exception cref="EvidenceException">stanc refuses it.</exception>
    public string Read(string path)
    {
        string text = File.ReadAllText(path);
        const string Beside = "--include-paths=.";
        (string whole, string? errors) = Translate(path, text, "--auto-format", "--canonicalize=includes", Beside);
        errors ??= Translate(path, text, "--info", Beside).Errors;
        return errors is not null ? throw new EvidenceException($"{path} does not compile.\n{errors}")
            : text.Contains("#include", StringComparison.Ordinal) ? whole
            : text;
    }

    /// <summary>The path of the worker for a text that came from a file; null if stanc refuses it.</summary>
    public string? Worker(string path, string text, Action<string> notify)
    {
        string root =
                UserCache.Folder
                ?? throw new EvidenceException("A Stan program needs a cache. Set EVIDENCE_CACHE to a folder."),
            cache = Path.GetFullPath(Path.Join(root, "stan-workers")),
            settings = Path.Join(folder, "make", "local");
        Checksum key = Checksum
            .Of(Language.Source("worker.cpp"))
            .Add(Language.Source("worker.mk"))
            .Add(text)
            .Add(Path.GetFileName(path))
            .Add(folder)
            .Add(File.GetLastWriteTimeUtc(Stanc).Ticks)
            .Add(File.Exists(settings) ? File.ReadAllText(settings) : "");
        string worker = Path.Join(cache, key + Extension);
        if (File.Exists(worker))
            return worker;

        // A build has a folder of its own, so two at once cannot spoil each other.
        DirectoryInfo build = UserCache.Create(cache).CreateSubdirectory(Path.GetRandomFileName());
        try
        {
            string header = Path.Join(build.FullName, "model.hpp");
            if (Translate(path, text, "--name=program", $"--o={header}").Errors is not null)
                return null;
            notify($"Compiling {Path.GetFileName(path)} with {folder}. It takes about a minute, once.");
            Stopwatch clock = Stopwatch.StartNew();
            Make(path, build.FullName);
            File.Move(Path.Join(build.FullName, "worker" + Extension), worker, overwrite: true);
            notify($"Compiled in {clock.Elapsed.TotalSeconds:F0} s.");
            Prune(build.Parent!);
            return worker;
        }
        finally
        {
            build.Delete(recursive: true);
        }
    }

    /// <summary>Deletes old workers, and the folders of old builds that were interrupted.</summary>
    private static void Prune(DirectoryInfo cache)
    {
        foreach (FileInfo worker in cache.GetFiles().Where(UserCache.IsStale))
            worker.Delete();
        foreach (DirectoryInfo build in cache.GetDirectories().Where(UserCache.IsStale))
            build.Delete(recursive: true);
    }

    private (string Output, string? Errors) Translate(string path, string text, params string[] options) =>
        Run(
            new(Stanc, [.. options, $"--filename-in-msg={Path.GetFileName(path)}", "-"])
            {
                WorkingDirectory = Path.GetDirectoryName(path),
            },
            text
        );

    /// <summary>conda's CmdStan needs conda's compiler, which is not on the PATH unless activated.</summary>
    private void Make(string path, string build)
    {
        foreach (string name in (string[])["worker.cpp", "worker.mk"])
            File.WriteAllBytes(Path.Join(build, name), Language.Source(name));
        string tools = Path.GetFullPath(Path.Join(folder, ".."));
        string? compiler = Directory.GetFiles(tools, "*-conda-*-c++").FirstOrDefault();
        string make = Executables.OnPath(["make", "mingw32-make"])
            ?? Executables.Find("./make", tools)
            ?? throw new EvidenceException("A Stan program needs make, as CmdStan does, but it is not on the PATH.");
        ProcessStartInfo start = new(
            make,
            ["-s", "-f", "makefile", "-f", Path.Join(build, "worker.mk"), "evidence-worker"]
        )
        {
            WorkingDirectory = folder,
            Environment = { ["EVIDENCE_BUILD"] = build },
        };
        if (compiler is not null)
            start.Environment.TryAdd("CXX", compiler);
        const int LinesShown = 20;
        if (Run(start).Errors is string errors)
            throw new EvidenceException(
                $"The C++ for {path} could not be built with {folder}. Check that CmdStan can build its own example.\n"
                    + string.Join('\n', errors.Split('\n').TakeLast(LinesShown))
            );
    }
}
