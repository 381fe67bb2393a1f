namespace Evidence.Numerics;

/// <summary>Guesses at what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>A word may have one slip, and another for each of this many letters.</summary>
    private const int LettersPerSlip = 6;

    /// <summary>The fewest letters that may stand for a longer name.</summary>
    private const int ShortestPart = 3;

    /// <summary>The fewest first letters that two spellings of a name share, as "evals" and "evaluations" do.</summary>
    private const int ShortestStem = 4;

    /// <summary>A question to follow a refusal, with a space before it; empty if no name is near.</summary>
    public static string Suggestion(string word, IEnumerable<string> names) =>
        Nearest(word, names) is string name ? $" Did you mean {name}?" : "";

    /// <summary>
    /// The name that is the fewest slips away, or else one that holds the word or starts as it does. Case, hyphens and
    /// underscores do not count.
    /// </summary>
    public static string? Nearest(string word, IEnumerable<string> names)
    {
        string typed = Letters(word);
        return (
            from name in names
            let letters = Letters(name)
            let slips = Math.Abs(letters.Length - typed.Length) < letters.Length
                ? Distance(typed, letters)
                : int.MaxValue
            let isNear = slips <= 1 + typed.Length / LettersPerSlip
            let isPart = typed.Length >= ShortestPart && letters.Contains(typed, StringComparison.Ordinal)
            where isNear || isPart || letters.AsSpan().CommonPrefixLength(typed) >= ShortestStem
            orderby isNear descending, slips
            select name
        ).FirstOrDefault();
    }

    private static string Letters(string name) => name.Replace("-", "").Replace("_", "").ToLowerInvariant();

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that make one the other.</summary>
    private static int Distance(string from, string to)
    {
        int[,] cost = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }
                int changed = cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(changed, 1 + Math.Min(cost[i - 1, j], cost[i, j - 1]));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], 1 + cost[i - 2, j - 2]);
            }
        }
        return cost[from.Length, to.Length];
    }
}
