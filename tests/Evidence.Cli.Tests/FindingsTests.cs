using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Evidence.Cli.Tests;

public sealed class FindingsTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    /// <summary>These tests are the tool's, so messages made in this process name its flags too.</summary>
    [ModuleInitializer]
    internal static void UseFlags() => OptionName.UseFlags();

    public void Dispose() => sandbox.Dispose();

    /// <summary>With EVIDENCE_WRITE_DOCS set, this writes the lists under the page's headings, a topic each.</summary>
    [Fact]
    public void TheManualListsTheCatalogue()
    {
        var path = Path.Combine(ArchitectureTests.Root, "docs", "findings.md");
        var page = File.ReadAllText(path).ReplaceLineEndings("\n");
        var topics = new Queue<Topic>(Enum.GetValues<Topic>());
        var expected = Regex.Replace(page, @"(?m)(?<=^## .*\n)(^(?!## ).*\n)*", _ => Section(topics.Dequeue()));
        expected = expected.TrimEnd() + "\n";
        Assert.Empty(topics);
        if (Environment.GetEnvironmentVariable("EVIDENCE_WRITE_DOCS") is not null)
            File.WriteAllText(path, expected);
        else
            Assert.Equal(expected, page);
    }

    [Fact]
    public void EveryFlagThatAMessageCanNameExists()
    {
        string[] commands = ["compare", "draws", "predictive"];
        var help = string.Concat(commands.Select(command => sandbox.Run(command, "--help").Output));
        var flags = typeof(OptionName)
            .GetProperties(BindingFlags.Public | BindingFlags.Static)
            .SelectMany(property => Regex.Matches((string)property.GetValue(null)!, "--[a-z-]+"))
            .ToArray();
        Assert.NotEmpty(flags);
        Assert.All(flags, flag => Assert.Contains(flag.Value + " ", help));
    }

    [Fact]
    public void FindingsAndErrorsNameFlagsAndLeaveUsersTextAlone()
    {
        sandbox.Write(
            "model.csx",
            """
            return Model.Named("MaxEvaluations")
                .Parameter("x", Prior.Normal(0, 1))
                .LogLikelihood(p => -p["x"] * p["x"]);
            """
        );
        var run = sandbox.Run("run", "model.csx", "--method", "laplace", "--json", "--report", "page.html");
        Assert.Contains("Use --method auto", run.Output);
        Assert.Contains("\"MaxEvaluations\"", run.Output);
        Assert.Contains("Use --method auto", File.ReadAllText(sandbox.PathOf("page.html")));

        sandbox.Write("DrawsOptions.Density.csv", "a,b\n1,2\n3,4\n");
        sandbox.Run("draws", "DrawsOptions.Density.csv").Refused("DrawsOptions.Density.csv", "--model", "--density");
    }

    /// <summary>A topic's findings, in a list for each verdict, the gravest first.</summary>
    private static string Section(Topic topic) =>
        string.Concat(
            Findings
                .Catalogue.Where(kind => kind.Topic == topic)
                .GroupBy(kind => kind.Verdict)
                .OrderByDescending(group => group.Key)
                .Select(group => $"\n### {Heading(group.Key)}\n\n{Items(group)}")
        ) + "\n";

    private static string Heading(Verdict verdict) => verdict == Verdict.Reliable ? "Notes" : verdict.ToString();

    private static string Items(IEnumerable<FindingKind> kinds) =>
        string.Concat(kinds.Select(Item).Order(StringComparer.Ordinal));

    private static string Item(FindingKind kind)
    {
        var gravest = kind.Gravest == kind.Verdict ? "" : $" (up to {kind.Gravest.Word()})";
        var text = Regex.Replace($"{kind.Meaning} {kind.Remedy}", "--(method [a-z]+|threads 1|[a-z-]+)", "`$0`");
        return $"- `{kind.Code}`{gravest}: {text.TrimEnd()}\n";
    }
}
