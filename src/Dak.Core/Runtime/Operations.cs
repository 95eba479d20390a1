namespace Dak.Core;

/// <summary>A function of the core with its input bound, for the C exports and the .NET API to run alike.</summary>
internal interface IOperation<TOut>
{
    bool Run(ref Call call, in Options options, out TOut result);
}

internal readonly unsafe struct Plain<TIn, TOut>(TIn input, delegate*<ref Call, in Options, TIn, out TOut, bool> body)
    : IOperation<TOut>
{
    public bool Run(ref Call call, in Options options, out TOut result) => body(ref call, in options, input, out result);
}

/// <summary>An operation on a stored object, under its lock. The object's first field is its <see cref="Handle"/>.</summary>
internal readonly unsafe struct OnHandle<TState, TIn, TOut>(
    TState* state, HandleKind kind, bool write, TIn input, delegate*<ref Call, in Options, ref TState, TIn, out TOut, bool> body)
        : IOperation<TOut>
    where TState : unmanaged
    where TOut : unmanaged
{
    public bool Run(ref Call call, in Options options, out TOut result)
    {
        result = default;
        if (!Handle.TryEnter(ref call, (Handle*)state, kind, write))
        {
            return false;
        }

        try
        {
            return body(ref call, in options, ref *state, input, out result);
        }
        finally
        {
            ((Handle*)state)->Leave();
        }
    }
}
