namespace Evidence.Mpi;

/// <summary>
/// Messages between ranks, in order between any two. Neither call waits, and both belong to one thread.
/// </summary>
internal interface ICommunicator
{
    int Ranks { get; }

    void Send(int rank, byte[] message);

    (int Rank, byte[] Message)? TryReceive();
}
