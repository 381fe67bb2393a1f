using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>Checks on a prior's arguments, which refuse by name.</summary>
internal static class Require
{
    public static double Finite(
        double value,
        [CallerArgumentExpression(nameof(value))] string name = "",
        [CallerMemberName] string prior = ""
    ) => double.IsFinite(value) ? value : throw Refusal(prior, name, value, "finite");

    public static double Positive(
        double value,
        [CallerArgumentExpression(nameof(value))] string name = "",
        [CallerMemberName] string prior = ""
    ) => value > 0 && double.IsFinite(value) ? value : throw Refusal(prior, name, value, "positive and finite");

    public static double Within(
        double value,
        double least,
        double most,
        [CallerArgumentExpression(nameof(value))] string name = "",
        [CallerMemberName] string prior = ""
    ) =>
        value >= least && value <= most
            ? value
            : throw Refusal(prior, name, value, $"from {Format.Number(least)} to {Format.Number(most)}");

    public static double Whole(
        double value,
        [CallerArgumentExpression(nameof(value))] string name = "",
        [CallerMemberName] string prior = ""
    ) =>
        double.IsInteger(value) && Math.Abs(value) < 1e15
            ? value
            : throw Refusal(prior, name, value, "a whole number below 1e15 in size");

    public static double Above(double low, double high, [CallerMemberName] string prior = "") =>
        high > low && double.IsFinite(high - low)
            ? high
            : throw Refusal(prior, nameof(high), high, $"finite and above low ({Format.Number(low)})");

    public static EvidenceException Refusal(string prior, string name, double value, string requirement) =>
        new($"Prior.{prior}: {name} must be {requirement}, but is {Format.Number(value)}.");
}
