using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace Evidence.Scripting;

/// <summary>The return statements that give a script its value.</summary>
internal static class ScriptReturns
{
    /// <summary>
    /// A script's value is an object, and <c>return [a, b];</c> compiles only where it has a collection's type.
    /// </summary>
    public static SyntaxTree WithListsTyped(SyntaxTree tree)
    {
        TextChange[] casts =
        [
            .. Statements(tree)
                .SelectMany(statement => statement.DescendantNodesAndSelf(MayHoldReturn))
                .OfType<ReturnStatementSyntax>()
                .Select(statement => statement.Expression)
                .OfType<CollectionExpressionSyntax>()
                .Select(list => new TextChange(new(list.SpanStart, 0), "(object[])")),
        ];
        return casts.Length == 0 ? tree : tree.WithChangedText(tree.GetText().WithChanges(casts));
    }

    /// <summary>
    /// A return in a loaded file ends the whole script, which would then silently give that file's model.
    /// </summary>
    /// <param name="trees">The files in the order that they run: each after those that it loads.</param>
    public static void RefuseEarly(SyntaxTree[] trees)
    {
        for (int i = 0; i < trees.Length; i++)
        {
            if (Statements(trees[i]).OfType<ReturnStatementSyntax>().FirstOrDefault() is not { } early)
                continue;
            if (trees.Skip(i + 1).FirstOrDefault(tree => Statements(tree).Any()) is not { } skipped)
                continue;
            throw new EvidenceException(
                $"{trees[i].FilePath}({early.GetLocation().GetLineSpan().StartLinePosition.Line + 1}): "
                    + $"this file is loaded, and its return would end the script before {skipped.FilePath} runs. "
                    + "Move what the scripts share to a file with no return, and #load that."
            );
        }
    }

    /// <summary>A return within a function is that function's own.</summary>
    private static bool MayHoldReturn(SyntaxNode node) =>
        node is not LocalFunctionStatementSyntax
        && node is StatementSyntax or ElseClauseSyntax or SwitchSectionSyntax or CatchClauseSyntax;

    private static IEnumerable<StatementSyntax> Statements(SyntaxTree tree) =>
        tree.GetRoot().ChildNodes().OfType<GlobalStatementSyntax>().Select(global => global.Statement);
}
