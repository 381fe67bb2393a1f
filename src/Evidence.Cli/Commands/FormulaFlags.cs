using System.CommandLine;
using System.ComponentModel;
using System.Reflection;

namespace Evidence.Cli;

/// <summary>The options that make models from a table and formulas.</summary>
internal static class FormulaFlags
{
    /// <summary>With the names that R gives them.</summary>
    private static readonly Dictionary<string, ResponseFamily> Families = new(StringComparer.OrdinalIgnoreCase)
    {
        ["normal"] = ResponseFamily.Normal,
        ["gaussian"] = ResponseFamily.Normal,
        ["bernoulli"] = ResponseFamily.Bernoulli,
        ["binomial"] = ResponseFamily.Binomial,
        ["poisson"] = ResponseFamily.Poisson,
        ["negative-binomial"] = ResponseFamily.NegativeBinomial,
        ["negbinomial"] = ResponseFamily.NegativeBinomial,
        ["ordinal"] = ResponseFamily.Ordinal,
        ["cumulative"] = ResponseFamily.Ordinal,
    };

    private static readonly ListOption Formulas = new(
        "--formula",
        "\"y ~ x\"",
        "Take the file as a table, and make a model in lme4's notation. Repeat it for more models."
    );
    private static readonly TextOption Family = new(
        "--family",
        "NAME",
        "For formulas: normal, bernoulli, binomial, poisson, negative-binomial or ordinal. [default: normal]"
    );
    private static readonly ListOption Levels = new(
        "--levels",
        "LOW,...,HIGH",
        "For formulas: the levels of an ordinal response, or a Bernoulli one's failure and success."
    );
    private static readonly TextOption EffectScale = new(
        "--effect-scale",
        "R",
        "For formulas: the prior scale of effects, or medium, wide or ultrawide. [default: 0.5]"
    );
    private static readonly TextOption SlopeScale = new(
        "--slope-scale",
        "R",
        "For formulas: the prior scale of slopes. [default: the effect scale over √2]"
    );
    private static readonly TextOption RandomScale = new(
        "--random-scale",
        "R",
        "For formulas: the prior scale of random effects. [default: 1]"
    );
    private static readonly ListOption Reading = new(
        "--table",
        "OPTION=VALUE",
        "For formulas: settle a doubt in reading the table, as in Sheet=Trial or HeaderRow=2."
    );

    public static readonly Option[] All = [Formulas, Family, Levels, EffectScale, SlopeScale, RandomScale, Reading];

    /// <summary>Whether the models are one formula's submodels, of which the first is the null.</summary>
    public static bool IsOneFormula(ParseResult parsed) => parsed.GetValue(Formulas) is [_];

    /// <summary>The models of the formulas; null if none is given.</summary>
    public static IReadOnlyList<Model>? Models(Invocation call, string[] files, bool triesSubmodels = false)
    {
        ParseResult parsed = call.Parsed;
        if (parsed.GetValue(Formulas) is not [_, ..] formulas)
            return Array.Find(All, option => parsed.GetResult(option) is { Implicit: false }) is { } stray
                ? throw new EvidenceException($"{stray.Name} goes with --formula, as in: data.csv --formula \"y ~ x\".")
                : null;
        if (files is not [string path] || CompareCommand.IsScript(path))
            throw new EvidenceException($"--formula needs one table of data, but was given {Format.Names(files)}.");
        FormulaOptions options = Read(parsed);
        TableOptions reading = ReadingOptions(parsed.GetValue(Reading) ?? []);
        try
        {
            Table data = Table.Read(path, reading);
            return call.Adopt(
                path,
                triesSubmodels && formulas is [string whole]
                    ? Formula.Submodels(data, whole, options)
                    : Formula.Models(data, formulas, options)
            );
        }
        catch (EvidenceException error)
            when (Array.Find(typeof(TableOptions).GetProperties(), option => IsAdvised(option, error)) is { } option)
        {
            throw new EvidenceException(
                $"{error.Message}\nHere such an option is given as --table {option.Name}=VALUE."
            );
        }
    }

    private static bool IsAdvised(PropertyInfo option, EvidenceException error) =>
        error.Message.Contains($"set {option.Name}", StringComparison.OrdinalIgnoreCase);

    private static FormulaOptions Read(ParseResult parsed)
    {
        FormulaOptions defaults = new();
        return new()
        {
            Family =
                parsed.GetValue(Family) is not string name ? null
                : Families.TryGetValue(name, out ResponseFamily family) ? family
                : throw new EvidenceException(
                    $"There is no family \"{name}\".{Spelling.Suggestion(name, Families.Keys)} The families are "
                        + $"{string.Join(", ", Families.DistinctBy(pair => pair.Value).Select(pair => pair.Key))}."
                ),
            Levels = Levels.Items(parsed) ?? [],
            EffectScale = parsed.GetValue(EffectScale) switch
            {
                null or "medium" => defaults.EffectScale,
                "wide" => Math.Sqrt(2) * defaults.EffectScale,
                "ultrawide" => 2 * defaults.EffectScale,
                _ => EffectScale.Number(parsed)!.Value,
            },
            SlopeScale = SlopeScale.Number(parsed),
            RandomScale = RandomScale.Number(parsed) ?? defaults.RandomScale,
        };
    }

    private static TableOptions ReadingOptions(string[] items)
    {
        TableOptions options = new();
        PropertyInfo[] known = typeof(TableOptions).GetProperties();
        foreach (string item in items)
        {
            if (
                item.Split('=', 2) is not [string name, string value]
                || Array.Find(known, option => option.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                    is not { } option
            )
                throw new EvidenceException(
                    $"--table takes OPTION=VALUE, but was given \"{item}\". "
                        + $"The options are {string.Join(", ", known.Select(each => each.Name))}."
                );
            try
            {
                // The converter would trim away a separator that is a space or a tab.
                option.SetValue(
                    options,
                    option.PropertyType == typeof(char?)
                        ? char.Parse(value)
                        : TypeDescriptor.GetConverter(option.PropertyType).ConvertFromInvariantString(value)
                );
            }
            catch (Exception error) when (error is ArgumentException or FormatException)
            {
                throw new EvidenceException($"--table {option.Name} cannot be \"{value}\".", error);
            }
        }
        return options;
    }
}
