namespace Evidence.Stan;

/// <summary>A variable, with the bounds that it is declared with.</summary>
internal sealed record Declaration(string Name, string Block, string Type, int ArrayRank, string? Lower, string? Upper)
{
    public bool IsScalar => ArrayRank == 0 && Type is "real" or "int";
}

/// <summary>A statement, with its semicolon.</summary>
/// <param name="Code">Its tokens.</param>
/// <param name="Total">What it adds to: target, or a variable that is added to that. Else null.</param>
/// <param name="IsDeclaration">Whether it declares a variable, and so may not be put in braces.</param>
internal sealed record Statement(StanCode Code, string? Total, bool IsDeclaration = false);

/// <summary>A use of a continuous distribution, by ~ or by a call of its _lpdf.</summary>
/// <param name="Statement">Where it is.</param>
/// <param name="Variate">What has the distribution.</param>
/// <param name="Family">Its name, such as normal.</param>
/// <param name="Arguments">Its arguments, with their commas.</param>
/// <param name="IsTerm">Whether it is added to the log density as it stands, and not as part of something else.</param>
internal sealed record DensityUse(Statement Statement, StanCode Variate, string Family, StanCode Arguments, bool IsTerm)
{
    /// <summary>The bounds in its T[,].</summary>
    public (string? Lower, string? Upper) Truncation { get; init; }
}

/// <summary>A Stan program's variables, and the terms of its density.</summary>
internal sealed class StanSource
{
    private static readonly string[] Types =
    [
        .. "array int real vector row_vector matrix tuple".Split(' '),
        .. "complex complex_vector complex_row_vector complex_matrix".Split(' '),
        .. "simplex unit_vector ordered positive_ordered sum_to_zero_vector sum_to_zero_matrix".Split(' '),
        .. "corr_matrix cov_matrix cholesky_factor_corr cholesky_factor_cov".Split(' '),
        .. "row_stochastic_matrix column_stochastic_matrix".Split(' '),
    ];

    private readonly List<(Statement Statement, string Name, StanCode Value)> assignments = [];

    public StanSource(string text)
    {
        Text = text;
        StanCode code = StanCode.Of(text);
        List<Statement> others = [];
        int start = 0;
        foreach (int open in code.Outermost("{"))
        {
            int close = code.Closing(open);
            string block = code[start..open].ToString();
            BlockEnds[block] = code[close..].Start;
            if (block is not ("functions" or "generated quantities"))
                foreach (StanCode statement in StatementsOf(code[(open + 1)..close]))
                    Read(statement, block, others);
            start = close + 1;
        }

        // brms, like many people, gathers its priors in a variable.
        HashSet<string> totals = ["target", "jacobian"];
        foreach ((_, _, StanCode value) in assignments.Where(each => each.Name == "target"))
            totals.UnionWith(
                value.Terms().Where(term => term.Length == 1 && IsLocalReal(term[0])).Select(term => term[0])
            );
        foreach ((Statement statement, string name, StanCode value) in assignments)
        {
            Statement adding = statement with { Total = totals.Contains(name) ? name : null };
            StanCode[] terms = adding.Total is null ? [] : value.Terms();
            Terms.AddRange(
                terms.Where(term => term.Length > 1 || !totals.Contains(term[0])).Select(term => (adding, term))
            );
            AddCalls(adding, value, terms);
        }
        Calls = [.. others.Where(statement => statement.Code[0].EndsWith("_lp", StringComparison.Ordinal))];
    }

    public string Text { get; }

    /// <summary>Where each block's closing brace is, by the block's name.</summary>
    public Dictionary<string, int> BlockEnds { get; } = [];

    public List<Declaration> Variables { get; } = [];

    public IEnumerable<Declaration> Parameters => Variables.Where(variable => variable.Block == "parameters");

    public List<DensityUse> Uses { get; } = [];

    /// <summary>All that is added to the log density other than by ~.</summary>
    public List<(Statement Statement, StanCode Term)> Terms { get; } = [];

    /// <summary>The calls of functions that add to the log density themselves.</summary>
    public Statement[] Calls { get; }

    /// <summary>The names in some code, and those in whatever is assigned to any of them.</summary>
    public HashSet<string> Reach(StanCode code)
    {
        HashSet<string> reached = [];
        Stack<string> pending = new(code.Names());
        while (pending.TryPop(out string? name))
            if (reached.Add(name))
                foreach (
                    string next in assignments.Where(each => each.Name == name).SelectMany(each => each.Value.Names())
                )
                    pending.Push(next);
        return reached;
    }

    public int LineOf(Statement statement) => 1 + Text.AsSpan(0, statement.Code.Start).Count('\n');

    /// <summary>The simple statements of a block, at any depth.</summary>
    private static IEnumerable<StanCode> StatementsOf(StanCode block)
    {
        for (int place = 0; place < block.Length; place++)
        {
            if (block[place] is "for" or "while" or "if" or "profile")
                place = block.Closing(place + 1);
            else if (
                block[place] is not ("else" or "}" or ";" or "{")
                || block[place] == "{" && block[block.Closing(place) + 1] == "~"
            )
            {
                int start = place;
                while (place < block.Length - 1 && block[place] != ";")
                    place++;
                yield return block[start..(place + 1)];
            }
        }
    }

    private static string? TextOf(StanCode code) => code.Length == 0 ? null : code.ToString();

    private bool IsLocalReal(string name) =>
        Variables.Exists(each =>
            each.Name == name && each is { IsScalar: true, Block: "model" or "transformed parameters" }
        );

    private void Read(StanCode statement, string block, List<Statement> others)
    {
        StanCode code = statement[..^1];
        if (Types.Contains(code[0]))
            Declare(statement, block);
        else if (code.Split("~") is [StanCode variate, StanCode law])
        {
            int close = law.Closing(1);
            StanCode[] bounds = close + 1 < law.Length ? law[(close + 3)..^1].Split(",") : [];
            Uses.Add(
                new(new(statement, "target"), variate, law[0], law[2..close], IsTerm: true)
                {
                    Truncation = bounds is [StanCode lower, StanCode upper] ? (TextOf(lower), TextOf(upper)) : default,
                }
            );
        }
        else if (code.Split("=", "+=", "-=", "*=", "/=", ".*=", "./=") is [StanCode assigned, StanCode value])
        {
            // Only = and += leave the value as a term, so the others keep their operator in front of it.
            StanCode added = code[assigned.Length] is "=" or "+=" ? value : code[assigned.Length..];
            assignments.Add((new(statement, null), assigned[0], added));
        }
        else
            others.Add(new(statement, null));
    }

    /// <summary>Reads array[…] type&lt;bounds&gt;[…] name = value, name;</summary>
    private void Declare(StanCode statement, string block)
    {
        int start = statement[0] == "array" ? statement.Closing(1) + 1 : 0,
            rank = start == 0 ? 0 : statement[2..(start - 1)].Split(",").Length;
        StanCode code = statement[start..^1];
        int names = code[1] == "<" ? code.Outermost(">")[0] + 1 : 1;
        StanCode[] bounds = names > 1 ? code[2..(names - 1)].Split(",") : [];
        if (code[names] is "[" or "(")
            names = code.Closing(names) + 1;
        foreach (StanCode each in code[names..].Split(","))
        {
            Variables.Add(new(each[0], block, code[0], rank, Bound("lower"), Bound("upper")));
            if (each[1] == "=")
                assignments.Add((new(statement, null, IsDeclaration: true), each[0], each[2..]));
        }

        string? Bound(string side) =>
            bounds.Where(bound => bound[0] == side).Select(bound => TextOf(bound[2..])).FirstOrDefault();
    }

    private void AddCalls(Statement statement, StanCode value, StanCode[] terms)
    {
        for (int place = 0; place < value.Length; place++)
        {
            string name = value[place];
            if (value[place + 1] != "(" || name.Split('_') is not [_, .., "lpdf" or "lupdf"])
                continue;
            StanCode call = value[place..(value.Closing(place + 1) + 1)],
                inside = call[2..^1],
                variate = inside.Split("|", ",")[0];
            bool isTerm = Array.Exists(terms, term => term.Start == call.Start && term.End == call.End);
            StanCode arguments = inside[Math.Min(variate.Length + 1, inside.Length)..];
            Uses.Add(new(statement, variate, name[..name.LastIndexOf('_')], arguments, isTerm));
        }
    }
}
