namespace Dak.Core;

/// <summary>Admits many readers or one writer. It refuses and never waits: in a forked child the holder is gone.</summary>
internal struct Gate
{
    private const int Writing = -1;

    private int holders;

    public bool TryEnter(ref Call call, bool write, string what)
    {
        for (int seen; (seen = Volatile.Read(ref holders)) != Writing && !(write && seen > 0);)
        {
            if (Interlocked.CompareExchange(ref holders, write ? Writing : seen + 1, seen) == seen)
            {
                return true;
            }
        }

        return call.Fail(Status.Busy,
            $"another thread is using this {what}, or was when the process forked; give each thread its own, or hold a lock");
    }

    public void Leave() => Interlocked.Add(ref holders, Volatile.Read(ref holders) == Writing ? 1 : -1);
}
