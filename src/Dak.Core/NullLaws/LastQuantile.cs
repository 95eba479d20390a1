namespace Dak.Core;

/// <summary>
/// The latest critical value, which costs as much as a small scan and is asked for again by every test of the same
/// size and level. A thread that finds it in use goes without, so nothing waits, in a forked child either.
/// </summary>
internal static class LastQuantile
{
    private static int inUse;
    private static (long Law, double Alpha, double Level) last;

    public static bool TryRecall(long law, double alpha, out double level)
    {
        level = 0;
        if (Interlocked.Exchange(ref inUse, 1) != 0)
        {
            return false;
        }

        bool found = last.Law == law && last.Alpha == alpha;
        level = last.Level;
        Volatile.Write(ref inUse, 0);
        return found;
    }

    public static void Remember(long law, double alpha, double level)
    {
        if (Interlocked.Exchange(ref inUse, 1) == 0)
        {
            last = (law, alpha, level);
            Volatile.Write(ref inUse, 0);
        }
    }
}
