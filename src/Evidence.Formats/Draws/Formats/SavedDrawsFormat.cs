using Evidence.Estimators;
using static Evidence.Formats.SavedDraws;

namespace Evidence.Formats;

/// <summary>What <see cref="SavedDraws"/> writes. Columns are found by name, since R and pandas may add some.</summary>
internal sealed class SavedDrawsFormat : ChainFormat
{
    public override string Name => SavedDraws.Name;

    protected override bool Recognises(DrawsFile file) =>
        Place(file.Columns, VersionColumn) is not null && Place(file.Columns, WeightColumn) is not null;

    protected override DrawHeader Header(TableStart table, DrawsRequest request)
    {
        string[] names = table.Layout.Names;
        int version = Place(names, VersionColumn)!.Value;
        int weight = Place(names, WeightColumn)!.Value;
        if (!Numbers.TryParse(table.Rows[0][version], Marks.Both, out double found))
            throw table.File.Refusal($"the first row has no number under \"{VersionColumn}\", so the file is damaged.");
        if (found is not (Plain or WithDerived))
            throw table.File.Refusal(
                $"the draws are in format {Excerpt.Of(table.Rows[0][version])}, "
                    + $"but this version of Evidence reads up to format {WithDerived}. Update it."
            );
        ColumnTerm[] terms =
            Place(names, LikelihoodColumn) is int likelihood && Place(names, PriorColumn) is int prior
                ? [new(likelihood, 1), new(prior, 1)]
                : [];
        StoredDensity density = new($"{LikelihoodColumn} + {PriorColumn}")
        {
            KeepsConstants = true,
            AreParametersKnown = true,
            AllowsSimplexes = true,
        };
        return new(table.File, Name, Array.ConvertAll(names, Unescaped))
        {
            Weight = weight,
            Alarm = Place(names, DoubtColumn),
            DensityTerms = terms,
            Density = terms.Length == 0 ? null : density,
            Parameters = Arrays.Where(found == WithDerived ? version : names.Length, column =>
                !IsOwn(names[column]) && names[column].Length > 0 && table.HasNumbers(column)
            ),
            // Equal weights are those of Markov chains; unequal ones may be quasi-random or sorted.
            IsSequence = table.Rows.TrueForAll(row => row[weight].SequenceEqual(table.Rows[0][weight])),
            IsWarmedUp = true,
        };
    }

    private static int? Place(string[] names, string name) =>
        ColumnNames.First(names, own => ColumnNames.AreAlike(own, name) && !own.StartsWith('\''));
}
