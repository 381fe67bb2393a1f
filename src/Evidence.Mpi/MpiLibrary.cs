using System.Runtime.InteropServices;

namespace Evidence.Mpi;

/// <summary>
/// An MPI library, and the values in which the three binary interfaces differ. Open MPI's handles are the addresses of
/// its symbols; those of MPICH and of MPI 5's standard ABI are integers. All go in one register, so one signature
/// serves them. .ci/mpi/headers.c checks every value here against the libraries' headers.
/// </summary>
/// <param name="Handle">The loaded library.</param>
/// <param name="World">MPI_COMM_WORLD.</param>
/// <param name="Byte">MPI_BYTE.</param>
/// <param name="AnySource">MPI_ANY_SOURCE.</param>
/// <param name="SourceField">Where MPI_SOURCE lies in an MPI_Status, counted in integers.</param>
/// <param name="ThreadFunneled">MPI_THREAD_FUNNELED.</param>
internal sealed record MpiLibrary(
    nint Handle,
    nint World,
    nint Byte,
    int AnySource,
    int SourceField,
    int ThreadFunneled = 1
)
{
    public const int StatusIntegers = 8;

    private const string Variable = "EVIDENCE_MPI_LIBRARY";

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"],
        Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"],
        StandardAbi = ["libmpi_abi.so.1", "libmpi_abi.1.dylib"];

    /// <summary>The library that the user names, or else that of the launcher which started this process.</summary>
    public static MpiLibrary Load()
    {
        string[] names =
            Launcher.IsOpenMpi ? [.. OpenMpi, "libmpi.so", .. StandardAbi]
            : Launcher.Ranks is null ? [.. OpenMpi, .. Mpich, "libmpi.so", .. StandardAbi]
            : [.. Mpich, "libmpi.so", .. StandardAbi, .. OpenMpi];

        // The system does not look in a conda environment, which keeps the library beside its launcher.
        IEnumerable<string> beside = Launcher.Folder is string bin
            ? names.Select(name => Path.Join(bin, "../lib", name))
            : [];
        string[] tried = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } chosen
            ? [chosen]
            : [.. beside.Where(File.Exists), .. names];
        foreach (string name in tried)
        {
            if (NativeLibrary.TryLoad(name, out nint handle) && Export(handle, "MPI_Init_thread") != 0)
                return Of(handle)
                    ?? throw new EvidenceException(
                        $"{name} has the binary interface of neither Open MPI, nor MPICH, nor the MPI 5 standard. "
                            + $"Set {Variable} to the path of a library that has."
                    );
        }
        throw new EvidenceException(
            $"--mpi needs Open MPI or MPICH, and no MPI library was found (tried {string.Join(", ", tried)}). "
                + $"Install one or load its module, or set {Variable} to the library's path. Without --mpi, "
                + "this machine's threads are used."
        );
    }

    public nint Function(string name) => NativeLibrary.GetExport(Handle, name);

    /// <summary>A library that is not built for the standard ABI gives its version as −1.</summary>
    private static unsafe MpiLibrary? Of(nint handle)
    {
        int major = -1,
            minor;
        if (Export(handle, "MPI_Abi_get_version") is not 0 and nint version)
            _ = ((delegate* unmanaged<int*, int*, int>)version)(&major, &minor);
        if (major == 1)
            return new(handle, World: 0x101, Byte: 0x247, AnySource: -1, SourceField: 0, ThreadFunneled: 1024);
        if (Export(handle, "ompi_mpi_comm_world") is not 0 and nint world)
            return new(handle, world, Export(handle, "ompi_mpi_byte"), AnySource: -1, SourceField: 0);

        // MPICH's header names this function, so every library with its interface has it.
        return Export(handle, "MPIR_Dup_fn") == 0
            ? null
            : new(handle, World: 0x44000000, Byte: 0x4c00010d, AnySource: -2, SourceField: 2);
    }

    private static nint Export(nint handle, string name) =>
        NativeLibrary.TryGetExport(handle, name, out nint address) ? address : 0;
}
