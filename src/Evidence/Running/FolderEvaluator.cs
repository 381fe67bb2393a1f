using Evidence.Formats;

namespace Evidence.Running;

/// <summary>Calls a model's likelihood in its script's folder, where no run has entered that already.</summary>
internal sealed class FolderEvaluator(IEvaluator inner, Model model) : IEvaluator
{
    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        using WorkingFolder? folder = WorkingFolder.Of(model);
        return inner.Evaluate(likelihood, values);
    }

    public void CountGradients(long count, bool areUsers) => inner.CountGradients(count, areUsers);
}
