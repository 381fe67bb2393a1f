using System.Text;

namespace Evidence.Formats;

/// <summary>Finds a column by a name that may be typed a little differently.</summary>
internal static class ColumnNames
{
    /// <summary>The columns of exactly this name, or else those whose names are alike.</summary>
    public static int[] Matches(string[] names, string wanted) =>
        Arrays.Where(names.Length, column => names[column] == wanted) is [_, ..] exact
            ? exact
            : Arrays.Where(names.Length, column => AreAlike(names[column], wanted));

    public static int? First(string[] names, Predicate<string> test) =>
        Array.FindIndex(names, test) is >= 0 and int column ? column : null;

    /// <summary>The one column that matches; null if there is none, or more.</summary>
    public static int? Find(string[] names, string wanted) => Matches(names, wanted) is [int only] ? only : null;

    /// <summary>The same but for letter case, a comment mark, and spaces, underscores or dots between words.</summary>
    public static bool AreAlike(string first, string second) => Key(first) == Key(second);

    public static string Key(string name)
    {
        // Compatibility forms, such as the micro sign, are folded where the runtime has Unicode data. Lone surrogates
        // cannot be, and do not survive the round trip.
        if (!Ascii.IsValid(name))
        {
            string valid = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name)).Replace('\uFFFE', '�');
            name = UnicodeText.Canonical(valid.Normalize(NormalizationForm.FormKC));
        }
        string plain = name.TrimStart('#', '%').ToLowerInvariant();
        return string.Join('_', plain.Split([' ', '\t', '\n', '_', '.'], StringSplitOptions.RemoveEmptyEntries));
    }
}
