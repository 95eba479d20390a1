namespace Dak.Native;

/// <summary>The one guard of every export: it checks pointers and options, runs the core, and lets no exception out.</summary>
internal static unsafe class Boundary
{
    /// <summary>The sizes of the first release's structs. Every later library accepts them.</summary>
    public const long FirstOptionsSize = Options.FirstSize, FirstStudySize = 48;

    /// <summary>For a result that the caller will free.</summary>
    public static Status Produce<TOperation, TOut>(Options* options, TOut** result, TOperation operation)
        where TOperation : struct, IOperation<TOut>
        where TOut : unmanaged
    {
        if (result != null)
        {
            *result = null;
        }

        return Compute(options, (nint*)result, new Published<TOperation, TOut>(operation));
    }

    public static Status Produce<TIn, TOut>(
        Options* options, TOut** result, TIn input, delegate*<ref Call, in Options, TIn, out TOut, bool> body)
        where TOut : unmanaged => Produce(options, result, new Plain<TIn, TOut>(input, body));

    /// <summary>For an operation without a result.</summary>
    public static Status Perform<TOperation>(Options* options, TOperation operation) where TOperation : struct, IOperation<ValueTuple>
    {
        ValueTuple none;
        return Compute(options, &none, operation);
    }

    /// <summary>For a result in the caller's memory. Not inlined: stackalloc in an export's own frame aborts a first call.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Status Compute<TOperation, TOut>(Options* given, TOut* result, TOperation operation)
        where TOperation : struct, IOperation<TOut>
        where TOut : unmanaged
    {
        var call = new Call(HostProcess.ThreadReport, HostProcess.Host);
        try
        {
            if ((result != null || call.Refuse("the result pointer is null"))
                && TryRead(ref call, given, new Options(), FirstOptionsSize, "options", out Options options)
                && options.Check(ref call))
            {
                call.Watch(options.Progress, options.ProgressData);
                if (operation.Run(ref call, options, out TOut value))
                {
                    *result = value;
                }
            }
        }
        catch (Exception fault)
        {
            call.Fail(Status.Internal, $"a fault in Dak ({fault.GetType().Name}); please report it");
        }

        return call.End();
    }

    /// <summary>Reads a struct that starts with its size. Fields that an older program lacks keep their defaults.</summary>
    public static bool TryRead<T>(ref Call call, T* given, T defaults, long firstSize, string name, out T value) where T : unmanaged
    {
        bool ok = given == null || CheckSize(ref call, *(long*)given, firstSize, sizeof(T), name);
        if (ok && given != null)
        {
            NativeMemory.Copy(given, &defaults, (nuint)(*(long*)given));
        }

        value = defaults;
        return ok;
    }

    public static bool CheckSize(ref Call call, long size, long firstSize, long ownSize, string name) =>
        (size >= firstSize && size <= ownSize && size % sizeof(long) == 0)
        || call.Refuse(
            $"dak_{name} has size {size}, and this library's has {ownSize}: call dak_{name}_init first, and use a library at least as new as dak.h");

    /// <summary>A null matrix becomes one with null data, which the core refuses by name.</summary>
    public static MatrixView View(MatrixView* x) => x == null ? new MatrixView(null, ElementType.Float64, 1, 1, 0, 0) : *x;

    public static Block<byte> Text(byte* text) => new(text, MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text).Length);

    private readonly struct Published<TOperation, TOut>(TOperation operation) : IOperation<nint>
        where TOperation : struct, IOperation<TOut>
        where TOut : unmanaged
    {
        public bool Run(ref Call call, in Options options, out nint result)
        {
            bool ok = call.Keep(1, out Block<TOut> root) && operation.Run(ref call, options, out root[0]);
            result = (nint)root.Data;
            if (ok)
            {
                call.Output.Publish(root.Data);
            }

            return ok;
        }
    }
}
