using Dak.Core.Platform;

namespace Dak.Core.NullLaws;

/// <summary>
/// The latest critical value, which costs as much as a small scan and is asked for again by every test of the same
/// size and level. A thread that finds it in use goes without, so nothing waits, in a forked child either.
/// </summary>
internal static class LastQuantile
{
    private static Gate gate;
    private static Entry last;

    public static double? Recall(long law, double alpha)
    {
        if (!gate.TryEnter(write: true))
        {
            return null;
        }

        Entry entry = last;
        gate.Leave();
        return entry.Law == law && entry.Alpha == alpha ? entry.Level : null;
    }

    public static void Remember(long law, double alpha, double level)
    {
        if (gate.TryEnter(write: true))
        {
            last = new Entry(law, alpha, level);
            gate.Leave();
        }
    }

    private readonly record struct Entry(long Law, double Alpha, double Level);
}
