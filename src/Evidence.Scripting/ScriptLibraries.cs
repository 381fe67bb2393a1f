using System.Reflection;
using System.Runtime.Loader;

namespace Evidence.Scripting;

/// <summary>The assemblies, other than the framework's, that every script can use.</summary>
internal static class ScriptLibraries
{
    /// <summary>
    /// Each is found through one of its types, since a notebook loads it from elsewhere than the program's folder, and
    /// only when asked for, since loading takes time.
    /// </summary>
    private static readonly Dictionary<string, Func<Type>> Anchors = new()
    {
        ["Evidence.Core"] = () => typeof(Model),
        ["Evidence.Formats"] = () => typeof(Table),
        ["Evidence.Formulas"] = () => typeof(Formula),
        ["Evidence.Reports"] = () => typeof(Report),
        ["Evidence.Functional"] = () => typeof(Estimation),
        ["Evidence.Scripting"] = () => typeof(ScriptLibraries),
        ["MathNet.Numerics"] = () => typeof(MathNet.Numerics.SpecialFunctions),
    };

    /// <summary>What every script may name without a using directive.</summary>
    public static string[] Imports =>
        ["System", "System.IO", "System.Linq", "System.Collections.Generic", "System.Math", "Evidence"];

    public static IEnumerable<string> Paths =>
        Anchors.Values.Select(anchor =>
            anchor().Assembly.Location is { Length: > 0 } path
                ? path
                : throw new EvidenceException("A program that is published as a single file cannot compile scripts.")
        );

    /// <summary>
    /// Whether an assembly in the framework's folder is no part of it. A self-contained program has its own there too,
    /// and a script must compile the same way in any host.
    /// </summary>
    public static bool IsHostsOwn(string file) =>
        file.StartsWith("Microsoft.CodeAnalysis", StringComparison.Ordinal)
        || file == "System.CommandLine.dll"
        || file.Split('.')[0] is not ("System" or "Microsoft" or "mscorlib" or "netstandard" or "WindowsBase");

    /// <summary>Gives a script the host's own copies, so that its Model is the host's Model.</summary>
    public sealed class Context(string name) : AssemblyLoadContext(name)
    {
        protected override Assembly? Load(AssemblyName assemblyName) =>
            Anchors.GetValueOrDefault(assemblyName.Name ?? "")?.Invoke().Assembly;
    }
}
