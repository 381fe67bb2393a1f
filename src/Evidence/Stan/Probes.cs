using System.Text;

namespace Evidence.Stan;

/// <summary>
/// Terms added to a Stan program, each times an element of a last parameter that the worker sets. So Stan itself works
/// out what each comes to, through any loop or branch, and a run leaves in those that the program lacks.
/// </summary>
internal sealed class Probes(StanSource source)
{
    private const string Weights = "evidence_weights";

    private readonly List<(Statement? After, string Code)> added = [];

    public int Count { get; private set; }

    /// <summary>Numbers a probe that sums these terms. One with no statement ends the model block.</summary>
    public int Add(params IEnumerable<(Statement? After, string Term)> terms)
    {
        string weight = $"{Weights}[{++Count}]";
        foreach ((Statement? after, string term) in terms)
            added.Add((after, $" if ({weight} != 0) {after?.Total ?? "target"} += {weight} * ({term});"));
        return Count - 1;
    }

    /// <summary>The program with its probes. Every line keeps its number.</summary>
    public string Program()
    {
        if (Count == 0)
            return source.Text;
        int parameters = source.BlockEnds["parameters"];
        List<(int Place, string Text)> insertions = [(parameters, $" vector[{Count}] {Weights}; ")];
        ILookup<Statement?, string> groups = added.ToLookup(each => each.After, each => each.Code);
        foreach (IGrouping<Statement?, string> codes in groups.OrderBy(codes => codes.Key?.Code.Start ?? int.MaxValue))
        {
            string code = string.Concat(codes);
            insertions.AddRange(
                codes.Key switch
                {
                    { IsDeclaration: true } declaration => [(declaration.Code.End, code)],
                    { } statement => [(statement.Code.Start, "{ "), (statement.Code.End, code + " }")],
                    null when source.BlockEnds.TryGetValue("model", out int end) => [(end, code)],
                    null =>
                    [
                        (
                            source.BlockEnds.GetValueOrDefault("transformed parameters", parameters) + 1,
                            $" model {{{code}}}"
                        ),
                    ],
                }
            );
        }
        StringBuilder text = new(source.Text);
        foreach ((int place, string inserted) in insertions.OrderBy(each => each.Place).Reverse())
            text.Insert(place, inserted);
        return text.ToString();
    }
}
