using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Evidence.Cli.Tests;

/// <summary>Dependencies point one way, as docs/architecture.md says.</summary>
public class ArchitectureTests
{
    private static readonly string[] Folders =
    [
        "Numerics",
        "Randomness",
        "Differentiation",
        "Models",
        "Structure",
        "Densities",
        "Sampling",
        "Optimisation",
        "Search",
        "Weighting",
        "Aggregation",
        "Diagnostics",
        "Estimators",
        "Results",
        "Comparison",
    ];

    internal static readonly string Root = RootAbove(AppContext.BaseDirectory);

    [Fact]
    public void A_project_references_only_those_below_it()
    {
        string[] expected =
        [
            "Evidence.Cli: Evidence.Mpi Evidence.Scripting System.CommandLine",
            "Evidence.Core: MathNet.Numerics",
            "Evidence.FSharp: Evidence FSharp.Core",
            "Evidence.Formats: Evidence.Core ExcelDataReader PureHDF",
            "Evidence.Formulas: Evidence.Formats Pidgin",
            "Evidence.Mpi: Evidence",
            "Evidence.Reports: Evidence.Core OxyPlot.Core",
            "Evidence.Scripting: Evidence Microsoft.CodeAnalysis.CSharp.Scripting",
            "Evidence: Evidence.Core Evidence.Formats Evidence.Formulas Evidence.Reports",
        ];
        var found = Directory
            .GetDirectories(Path.Combine(Root, "src"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.?sproj"))
            .Select(project =>
                $"{Path.GetFileNameWithoutExtension(project)}: "
                + $"{string.Join(' ', References(project).Order(StringComparer.Ordinal))}"
            );
        Assert.Equal(expected, found.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_folder_of_the_core_uses_only_those_before_it()
    {
        var core = Path.Combine(Root, "src", "Evidence.Core");
        var files = Directory
            .GetFiles(core, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(core, file).Replace('\\', '/'))
            .Where(file => FolderOf(file) is not ("bin" or "obj"))
            .ToArray();
        Assert.Equal(Folders.Order(), files.Select(FolderOf).Where(folder => folder != "").Distinct().Order());
        var uses = UsesOfLaterFolders(files.Select(file => (file, File.ReadAllText(Path.Combine(core, file)))));
        Assert.True(uses.Length == 0, string.Join('\n', uses));
    }

    [Fact]
    public void A_use_of_a_later_folder_is_seen_even_within_a_partial_type() =>
        Assert.Equal(
            ["Models/A.cs uses Late from Results/B.cs", "Models/A.cs uses Size from Results/B.cs"],
            UsesOfLaterFolders([
                (
                    "Models/A.cs",
                    "partial class Both { Late late; Both next; int Twice => 2 * Size; int Other(int Size) => Size; }"
                ),
                ("Results/B.cs", "partial class Both { int Size => 1; } class Late { Both both; }"),
            ])
        );

    [Fact]
    public void The_manual_gives_the_same_order() =>
        Assert.Contains(string.Join(", ", Folders), File.ReadAllText(Path.Combine(Root, "docs", "architecture.md")));

    [Fact]
    public void The_manual_names_every_public_type()
    {
        string[] Texts(string folder, string pattern) =>
            [.. Directory.GetFiles(Path.Combine(Root, folder), pattern).Select(File.ReadAllText)];
        var code = Texts("docs", "*.md").SelectMany(page => Regex.Matches(page, @"(?s)```.*?```|`[^`\n]+`"));
        var named = code.SelectMany(span => Regex.Split(span.Value, @"\W+")).ToHashSet();
        var types = Directory
            .GetDirectories(Path.Combine(Root, "src"))
            .SelectMany(project => Texts(project, "PublicAPI.*.txt"))
            .SelectMany(surface => Regex.Matches(surface, @"(?m)^Evidence[\w.]*\.(\w+)\r?$"))
            .Select(line => line.Groups[1].Value)
            .ToArray();
        Assert.Contains(nameof(EvidenceResult), types);
        Assert.Empty(types.Except(named));
    }

    private static string RootAbove(string folder) =>
        File.Exists(Path.Combine(folder, "Evidence.Functional.sln"))
            ? folder
            : RootAbove(Path.GetDirectoryName(folder)!);

    /// <summary>Projects and packages, but not analyzers, which users never get.</summary>
    private static IEnumerable<string> References(string project) =>
        from item in XDocument.Load(project).Descendants()
        where item.Name.LocalName is "ProjectReference" or "PackageReference" && item.Attribute("PrivateAssets") is null
        select Path.GetFileName(item.Attribute("Include")!.Value).Replace(".csproj", "");

    private static string FolderOf(string file) => file[..Math.Max(file.IndexOf('/'), 0)];

    private static int Rank(SyntaxTree tree) => Array.IndexOf(Folders, FolderOf(tree.FilePath));

    /// <summary>
    /// Folders share public namespaces and partial types, so the compiler is asked where each name is declared.
    /// </summary>
    private static string[] UsesOfLaterFolders(IEnumerable<(string Path, string Text)> files)
    {
        var trees = files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)).ToArray();
        var compilation = CSharpCompilation.Create(
            "core",
            [
                .. trees,
                CSharpSyntaxTree.ParseText(
                    "global using System; global using System.Collections.Generic; global using System.Linq;"
                        + string.Concat(
                            Folders
                                .Append("Stages")
                                .Except(["Estimators"])
                                .Select(name => $"global using Evidence.{name};")
                        )
                ),
            ],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Where(path => Path.GetFileName(path).Split('.')[0] is "System" or "MathNet")
                .Select(path => MetadataReference.CreateFromFile(path))
        );

        // Binding is slow, so it is kept to names that some later folder declares.
        var declared = compilation
            .GetSymbolsWithName(_ => true, SymbolFilter.TypeAndMember)
            .Where(symbol =>
                symbol is ITypeSymbol or IMethodSymbol { IsExtensionMethod: true }
                || symbol.ContainingType.Locations.Length > 1
            )
            .ToLookup(symbol => symbol.Name, symbol => Rank(Home(symbol)!));
        return
        [
            .. (
                from tree in trees
                let meaning = compilation.GetSemanticModel(tree)
                from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                where declared[name.Identifier.Text].Any(rank => rank > Rank(tree))
                let home = Home(meaning.GetSymbolInfo(name).Symbol)
                where home is not null && Rank(home) > Rank(tree)
                select $"{tree.FilePath} uses {name} from {home.FilePath}"
            ).Distinct(),
        ];
    }

    /// <summary>The earliest file that declares the symbol; null for one from a library.</summary>
    private static SyntaxTree? Home(ISymbol? symbol) =>
        symbol?.Locations.Select(place => place.SourceTree).OfType<SyntaxTree>().MinBy(Rank);
}
