namespace Evidence;

/// <summary>A bridge from keys to code that wants a <see cref="Random"/>.</summary>
public static class RandomKeyExtensions
{
    /// <summary>
    /// A generator that gives the key's uniform draws in turn, for MathNet's distributions in a simulator. Keep it to
    /// one thread.
    /// </summary>
    public static Random ToRandom(this RandomKey key) => new KeyedRandom(key);

    /// <summary>MathNet's base class derives every other kind of draw from this one.</summary>
    private sealed class KeyedRandom(RandomKey key) : MathNet.Numerics.Random.RandomSource(threadSafe: false)
    {
        private long drawn;

        protected override double DoSample() => key.Uniform(drawn++);
    }
}
