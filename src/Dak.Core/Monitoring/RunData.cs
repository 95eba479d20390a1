namespace Dak.Core;

/// <summary>The steps of a batch of rows and the events that they touched, laid out as <c>dak_run_result</c>.</summary>
internal readonly record struct RunData(
    long Count, Address<long> Time, Address<double> Statistic, Address<double> PValue, Address<long> Alarm, Address<long> Location,
    long EventCount, Address<EventData> Events, double Threshold, double Arl)
{
    public static bool Run(ref Call call, in Options options, ref MonitorState monitor, MatrixView rows, out RunData result)
    {
        result = default;
        long n = rows.Rows, eventCount = 0;
        if (!(DataChecks.Layout(ref call, rows) && call.Keep(n, out Block<long> time) && call.Keep(n, out Block<double> statistic)
            && call.Keep(n, out Block<double> pValue) && call.Keep(n, out Block<long> alarm) && call.Keep(n, out Block<long> location)
            && call.Keep(n, out Block<EventData> events) && monitor.TryAdmit(ref call, rows)))
        {
            return false;
        }

        for (long i = 0; i < n; i++)
        {
            if (!monitor.Window.TryStage(ref call, rows, i, monitor.Settings.NanPolicy))
            {
                return false;
            }

            (time[i], _, statistic[i], pValue[i], alarm[i], location[i], EventData current) = monitor.Advance();
            if (alarm[i] != 0)
            {
                eventCount += eventCount == 0 || events[eventCount - 1].Start != current.Start ? 1 : 0;
                events[eventCount - 1] = current;
            }

            if (!call.Proceed((i + 1.0) / n))
            {
                return false;
            }
        }

        result = new RunData(
            n, time, statistic, pValue, alarm, location, eventCount, events, monitor.Settings.Threshold, monitor.Settings.Arl);
        return true;
    }
}
