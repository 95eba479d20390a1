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

/// <summary>An operation on a stored object, under its lock.</summary>
internal readonly unsafe struct OnHandle<TState, TIn, TOut>(
    TState* state, bool write, TIn input, delegate*<ref Call, in Options, ref TState, TIn, out TOut, bool> body) : IOperation<TOut>
    where TState : unmanaged, IStored
    where TOut : unmanaged
{
    public bool Run(ref Call call, in Options options, out TOut result)
    {
        result = default;
        if (!Handle.TryEnter(ref call, (Handle*)state, TState.Kind, write))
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
