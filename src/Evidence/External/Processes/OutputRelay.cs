using System.Text;

namespace Evidence.Foreign;

/// <summary>
/// Passes what a worker prints to standard error, where a notebook shows it too, and keeps the end of it for the case
/// that the worker dies.
/// </summary>
internal sealed class OutputRelay
{
    private const int KeptCharacters = 2000,
        ShownLines = 8;

    private readonly List<Thread> threads = [];
    private readonly StringBuilder kept = new();

    /// <summary>The last lines since <see cref="Forget"/>, indented.</summary>
    public string Recent
    {
        get
        {
            string[] lines;
            lock (kept)
                lines = kept.ToString().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
            return string.Join('\n', lines.TakeLast(ShownLines).Select(line => "  " + line));
        }
    }

    public void Follow(Stream stream)
    {
        threads.Add(new(() => Copy(stream)) { IsBackground = true, Name = "Evidence worker output" });
        threads[^1].Start();
    }

    public void Forget()
    {
        lock (kept)
            kept.Clear();
    }

    /// <summary>Waits for the streams to end, which a process that has left the worker's group can prevent.</summary>
    public void Drain() => threads.ForEach(thread => thread.Join(TimeSpan.FromSeconds(1)));

    private void Copy(Stream stream)
    {
        using StreamReader reader = new(stream, detectEncodingFromByteOrderMarks: false);
        char[] text = new char[4096];
        for (int length; (length = reader.Read(text)) > 0; )
        {
            lock (kept)
                kept.Append(text, 0, length).Remove(0, Math.Max(kept.Length - KeptCharacters, 0));
            try
            {
                Console.Error.Write(text, 0, length);
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                // A log that is full or closed must not block the worker.
            }
        }
    }
}
