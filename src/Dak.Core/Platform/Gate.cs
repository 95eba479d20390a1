namespace Dak.Core.Platform;

/// <summary>
/// Admits many readers or one writer. It refuses and never waits: in a forked child the holder is gone.
/// </summary>
internal struct Gate
{
    private const int Writing = -1;

    private int holders;

    public bool TryEnter(bool write)
    {
        while (true)
        {
            int seen = Volatile.Read(ref holders);
            if (seen == Writing || (write && seen > 0))
            {
                return false;
            }

            if (Interlocked.CompareExchange(ref holders, write ? Writing : seen + 1, seen) == seen)
            {
                return true;
            }
        }
    }

    public void Leave() => Interlocked.Add(ref holders, Volatile.Read(ref holders) == Writing ? 1 : -1);
}
