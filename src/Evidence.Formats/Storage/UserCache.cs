namespace Evidence.Formats;

/// <summary>The folder in which what has been compiled is kept.</summary>
internal static class UserCache
{
    /// <summary>An entry may take a few megabytes, and is compiled again after this long.</summary>
    private const int DaysKept = 30;

    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    /// <summary>Null if the user has no place for one.</summary>
    public static string? Folder =>
        Variable("EVIDENCE_CACHE") ?? (UserCaches() is string caches ? Path.Join(caches, "evidence") : null);

    /// <summary>Entries are code, so a folder of them is its owner's alone.</summary>
    public static DirectoryInfo Create(string place) =>
        OperatingSystem.IsWindows() ? Directory.CreateDirectory(place) : Directory.CreateDirectory(place, OwnerOnly);

    public static bool IsStale(FileSystemInfo entry) => entry.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-DaysKept);

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static string? UserCaches()
    {
        if (OperatingSystem.IsWindows())
            return Variable("LOCALAPPDATA");
        string usual = OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache";
        return Variable("XDG_CACHE_HOME") ?? (Variable("HOME") is string home ? Path.Join(home, usual) : null);
    }
}
