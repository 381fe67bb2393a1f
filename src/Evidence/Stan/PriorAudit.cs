using System.Text.RegularExpressions;

namespace Evidence.Stan;

/// <summary>
/// Whether a Stan program's priors each total 1, which sampling never needs and Z does. It is read for what each
/// parameter is given, and <see cref="Probes"/> measure the rest. docs/stan.md lists the cases.
/// </summary>
internal sealed partial class PriorAudit
{
    /// <summary>The functions that give their first argument, or a part of it, in another shape.</summary>
    private const string Reshapers = "to_vector to_row_vector to_array_1d col row head tail segment";

    private readonly StanSource source;
    private readonly Probes probes;
    private readonly List<Finding> read = [];
    private readonly List<Normaliser> normalisers = [];
    private readonly List<Coverage> coverages = [];
    private readonly List<DensityUse> truncated = [];
    private readonly int? own;

    public PriorAudit(string text)
    {
        source = new(text);
        probes = new(source);
        foreach (Declaration parameter in source.Parameters)
            Inspect(parameter);
        if (normalisers.Count > 0)
            own = probes.Add(
                from each in source.Terms
                where IsNormalising(each.Term)
                select ((Statement?)each.Statement, each.Term[0] == "-=" ? $"-({each.Term[1..]})" : $"{each.Term}")
            );
    }

    /// <summary>The program with its probes.</summary>
    public string Program => probes.Program();

    /// <summary>The parameter of which a variate is the whole, some elements, or those in another shape.</summary>
    private static string? Subject(StanCode variate)
    {
        if (Reshapers.Split(' ').Contains(variate[0]) && variate.Closing(1) == variate.Length - 1)
            return Subject(variate[2..^1].Split(",")[0]);
        int place = 1;
        while (variate[place] is "[" or "'")
            place = (variate[place] == "'" ? place : variate.Closing(place)) + 1;
        return place == variate.Length ? variate[0] : null;
    }

    private static bool IsDensity(string name) => name.Split('_') is [_, .., "lpdf" or "lupdf" or "lpmf" or "lupmf"];

    private static bool IsTail(string name) => name.Split('_') is [_, .., "lcdf" or "lccdf" or "cdf"];

    private static Finding Unchecked(string seen) => Findings.PriorUnchecked.Saying(seen, Verdict.Approximate);

    /// <summary>Whether a term is a constant, or has a tail probability of a prior that is truncated.</summary>
    private bool IsNormalising(StanCode term)
    {
        HashSet<string> names = source.Reach(term);
        return !names.Any(IsDensity)
            && (
                !source.Parameters.Any(parameter => names.Contains(parameter.Name))
                || names.Any(IsTail) && truncated.Exists(use => names.IsSupersetOf(use.Arguments.Names()))
            );
    }

    private void Inspect(Declaration parameter)
    {
        string name = parameter.Name;
        DensityUse[] direct = [.. source.Uses.Where(use => Subject(use.Variate) == name)];
        List<DensityUse> indirect = source.Uses.FindAll(use =>
            !source.Parameters.Any(each => each.Name == Subject(use.Variate))
            && source.Reach(use.Variate).Contains(name)
        );
        bool isByHand = source
            .Calls.Select(call => call.Code)
            .Concat(source.Terms.Select(each => each.Term))
            .Select(source.Reach)
            .Any(names => names.Contains(name) && !names.Any(other => IsDensity(other) || IsTail(other)));
        DensityUse? ofFunction = indirect.Find(use => !HasData(use.Variate));

        foreach (DensityUse use in direct)
            InspectSupport(parameter, use);
        if (Supports.IsOrdered(parameter) && direct.Length > 0 && ofFunction is null)
            InspectOrder(parameter, direct);
        if (Array.Find(direct, use => !use.IsTerm) is { } part)
        {
            bool isMixture = part.Statement.Total is not null && part.Statement.Code.Names().Contains("log_mix");
            read.Add(
                Findings.PriorUnchecked.Saying(
                    $"The prior of \"{name}\" is part of a formula, {Place(part)}.",
                    isMixture ? Verdict.Reliable : Verdict.Approximate
                )
            );
            return;
        }
        if (ofFunction is not null && direct.Length > 0)
            read.Add(Unchecked($"\"{name}\" has a prior, and so has a function of it, {Place(ofFunction)}."));

        Finding? otherwise =
            ofFunction is not null ? Transformed(parameter, ofFunction, isByHand)
            : isByHand || indirect.Count > 0
                ? Unchecked($"No distribution is given for all of \"{name}\", so its prior is missing or a formula.")
            : null;
        if (direct.Length == 0 && otherwise is null && FlatNormaliser(parameter) is string term)
        {
            normalisers.Add(new(probes.Add((null, term)), $"\"{name}\" has no prior, and is taken as uniform"));
            return;
        }
        int given = probes.Add(direct.Select(use => ((Statement?)use.Statement, $"num_elements({{{use.Variate}}})")));
        coverages.Add(new(parameter, given, probes.Add((null, $"num_elements({{{name}}})")), otherwise));
    }

    /// <summary>A prior on a function of a parameter needs a Jacobian, and the function must fill it.</summary>
    private Finding Transformed(Declaration parameter, DensityUse use, bool hasTermByHand)
    {
        HashSet<string> names = source.Reach(use.Variate);
        bool hasJacobian = hasTermByHand || names.Any(name => name.EndsWith("_jacobian", StringComparison.Ordinal)),
            isOnto =
                use.IsTerm
                && Supports.IsBox(parameter)
                && !Supports.IsOrdered(parameter)
                && parameter.Lower is null or "0"
                && (parameter.Upper is null || parameter.Upper == "1" && names.Contains("logit"))
                && Supports.Of(use) is { } support
                && (support.Lower is not null || names.Overlaps(["log", "logit"]));
        string seen = $"The prior of \"{parameter.Name}\" is given through {use.Variate} {Place(use)}";
        return !hasJacobian ? Unchecked($"{seen}, with no Jacobian.")
            : !isOnto ? Unchecked($"{seen}, which may not take every value that {use.Family} gives.")
            : Findings.PriorUnchecked.Saying($"{seen}, and its Jacobian is taken to be right.");
    }

    private void InspectSupport(Declaration parameter, DensityUse use)
    {
        string name = parameter.Name,
            cause = $"The bounds of \"{name}\" cut off part of its {use.Family} prior {Place(use)}";
        bool isUsers = Regex.IsMatch(source.Text, $@"\breal\s+{use.Family}_lpdf\b");
        if (isUsers || use.Family == "von_mises" && parameter is { Lower: not null, Upper: not null })
            read.Add(
                Findings.PriorUnchecked.Saying(
                    $"The {use.Family} prior {Place(use)} is taken to total 1 over the range of \"{name}\".",
                    parameter is { Lower: null, Upper: null } || !isUsers ? Verdict.Reliable : Verdict.Approximate
                )
            );
        else if (!Supports.IsBox(parameter) && !Supports.Fills(use, parameter) || use.Family == "von_mises")
            read.Add(
                Findings.PriorNotNormalised.Saying(
                    $"The {use.Family} prior {Place(use)} does not total 1 over \"{name}\", a {parameter.Type}."
                )
            );
        else if (Supports.Kept(use, parameter) is { } kept)
        {
            truncated.Add(use);
            bool hasKnownMass = kept is (null, _) or (_, null) || AreScalars(use.Arguments);
            string term = $"{Supports.LogMass(use, use.Truncation)} - {Supports.LogMass(use, kept)}";
            if (use.IsTerm && Supports.Of(use) is not null && hasKnownMass)
                normalisers.Add(new(probes.Add((use.Statement, term)), cause));
            else
                read.Add(Findings.PriorNotNormalised.Saying($"{cause}."));
        }
    }

    /// <summary>K values with one distribution are in order with probability 1/K!.</summary>
    private void InspectOrder(Declaration parameter, DensityUse[] uses)
    {
        string cause = $"The order of \"{parameter.Name}\" cuts off part of its prior {Place(uses[0])}";
        bool areAlike = Array.TrueForAll(uses, use =>
            use.IsTerm
            && Supports.Of(use) is not null
            && (use.Family, use.Truncation) == (uses[0].Family, uses[0].Truncation)
            && use.Arguments.Matches(uses[0].Arguments)
            && !use.Arguments.Names().Any(name => MayVary(name, use))
        );
        if (areAlike)
            normalisers.Add(new(probes.Add((null, ForEachVector(parameter, "lgamma({0} + 1)"))), cause));
        else
            read.Add(
                Findings.PriorNotNormalised.Saying($"{cause}, by an unknown amount, since the elements' priors differ.")
            );

        // A name that is not declared is a function's, or a loop's index.
        bool MayVary(string name, DensityUse use) =>
            source.Variables.Find(each => each.Name == name) is { } variable
                ? variable is { IsScalar: false } or { Block: "model" }
                : !Regex.IsMatch(use.Arguments.ToString(), $@"\b{name} ?\(");
    }

    /// <summary>Stan code for −ln of the volume of a parameter's range; null if infinite or unknown.</summary>
    private static string? FlatNormaliser(Declaration parameter) =>
        parameter switch
        {
            { Type: "simplex" } => ForEachVector(parameter, "lgamma({0})"),
            { Lower: string lower, Upper: string upper } =>
                $"-num_elements({{{parameter.Name}}}) * log(({upper}) - ({lower}))",
            _ => null,
        };

    /// <summary>A function of a vector's length, summed over an array of them.</summary>
    private static string ForEachVector(Declaration parameter, string function)
    {
        string count = $"num_elements({parameter.Name})",
            length = $"dims({parameter.Name})[{parameter.ArrayRank + 1}]";
        return $"{count} == 0 ? 0 : {count} * {function.Replace("{0}", length)} / {length}";
    }

    private bool AreScalars(StanCode arguments)
    {
        for (int place = 0; place < arguments.Length; place++)
            if (
                arguments[place] is ":" or "{" or "rep_vector"
                || arguments[place + 1] != "["
                    && source.Variables.Exists(each => each.Name == arguments[place] && !each.IsScalar)
            )
                return false;
        return true;
    }

    private bool HasData(StanCode variate)
    {
        HashSet<string> names = source.Reach(variate);
        return source.Variables.Exists(each =>
            each is { Block: "data" or "transformed data", Type: not "int" } && names.Contains(each.Name)
        );
    }

    private string Place(DensityUse use) => $"on line {source.LineOf(use.Statement)}";

    /// <summary>A probe for the term that would make a prior total 1, and a sentence on why it needs one.</summary>
    private sealed record Normaliser(int Probe, string Cause);

    /// <summary>
    /// The probes that count a parameter's elements with a prior, and all of them. Where the first falls short there
    /// may be something else to say than that a prior is missing.
    /// </summary>
    private sealed record Coverage(Declaration Parameter, int Given, int Size, Finding? Otherwise);
}
