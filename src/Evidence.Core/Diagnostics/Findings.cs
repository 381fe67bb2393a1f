using System.Reflection;

namespace Evidence.Diagnostics;

/// <summary>
/// The catalogue of findings, in a file for each topic. An entry is a <see cref="FindingKind"/> property. It converts
/// to a finding as it stands, and <see cref="FindingKind.Saying(string)"/> gives one with the figures that were seen.
/// </summary>
internal static partial class Findings
{
    public static IEnumerable<FindingKind> Catalogue =>
        typeof(Findings)
            .GetProperties(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(property => property.PropertyType == typeof(FindingKind))
            .Select(property => (FindingKind)property.GetValue(null)!);
}
