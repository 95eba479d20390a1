using System.Buffers.Text;

namespace Dak.Core.Platform;

/// <summary>How many threads a piece of work gets.</summary>
internal static class Workers
{
    // A thread takes about 50 microseconds to start and join, so each must get several times that much work.
    private const double CyclesPerWorker = 2e6;

    /// <summary>How many pay for themselves on work of about so many processor cycles.</summary>
    public static int For(Call call, long? threads, double cycles) =>
        Cap(call, threads, (int)Math.Clamp(cycles / CyclesPerWorker, 1, Limits.Threads));

    /// <summary>The most, up to a useful number, that the option, the environment and the machine allow.</summary>
    public static int Cap(Call call, long? threads, int useful)
    {
        int cap = (int)Math.Min(threads ?? FromEnvironment(call), useful);

        // Counting processors is a system call, which small work can do without.
        return cap == 1 ? 1 : Math.Min(cap, call.Host.Processors);
    }

    private static long FromEnvironment(Call call)
    {
        ReadOnlySpan<byte> setting = call.Host.ThreadSetting;
        if (setting.IsEmpty)
        {
            return Limits.Threads;
        }

        bool isNumber = Utf8Parser.TryParse(setting, out long threads, out int used) && used == setting.Length;
        if (!isNumber || threads < 1)
        {
            call.Refuse($"DAK_NUM_THREADS must be a whole number, at least 1, not '{setting}'");
            return 1;
        }

        return threads;
    }
}
