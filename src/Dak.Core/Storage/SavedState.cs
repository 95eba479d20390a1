namespace Dak.Core;

/// <summary>The payloads of format 1. A reader allocates in proportion to the bytes that it was given, never to a field.</summary>
internal static class SavedState
{
    private const int SettingsWords = 9;
    private const int StreamWords = 6;
    private const int AccumulatorWords = 4;

    public static bool Write(ref Call call, in Options options, ref CalibrationState calibration, ValueTuple none, out BytesData result)
    {
        result = default;
        if (!Envelope.TryBegin(ref call, HandleKind.Calibration, SettingsWords, out Block<byte> bytes, out Words words))
        {
            return false;
        }

        Write(ref words, calibration.Settings);
        result = Envelope.Seal(bytes);
        return true;
    }

    public static bool Read(ref Call call, in Options options, Block<byte> bytes, out CalibrationState calibration)
    {
        bool opened = Envelope.TryOpen(ref call, bytes, HandleKind.Calibration, out Words words);
        calibration = new CalibrationState(ReadSettings(ref words));
        return opened && ((words.Remaining == 0 && calibration.Settings.IsValid && calibration.Settings.Method != Method.Permutation)
            || Envelope.Damaged(ref call));
    }

    /// <summary>Ranks are not saved: they follow from the window's values.</summary>
    public static bool Write(ref Call call, in Options options, ref MonitorState monitor, ValueTuple none, out BytesData result)
    {
        result = default;
        long rows = monitor.Time == 0 ? 0 : monitor.Settings.Window, columns = monitor.Settings.Columns;
        if (!Envelope.TryBegin(
            ref call, HandleKind.Monitor, SettingsWords + StreamWords + rows * columns, out Block<byte> bytes, out Words words))
        {
            return false;
        }

        Write(ref words, monitor.Settings);
        foreach (long value in (ReadOnlySpan<long>)[monitor.Time, monitor.Event.Start, monitor.Event.End, monitor.Event.Peak,
            monitor.Event.Location])
        {
            words.Write(value);
        }

        words.Write(monitor.Event.Statistic);
        for (int i = 0; i < rows; i++)
        {
            for (long k = 0; k < columns; k++)
            {
                words.Write(i < rows - monitor.Time ? double.NaN : monitor.Window.Rows.Values(i)[k]);
            }
        }

        result = Envelope.Seal(bytes);
        return true;
    }

    public static bool Read(ref Call call, in Options options, Block<byte> bytes, out MonitorState monitor)
    {
        bool opened = Envelope.TryOpen(ref call, bytes, HandleKind.Monitor, out Words words);
        MonitorSettings settings = ReadSettings(ref words);
        long time = words.ReadInteger(), rows = time == 0 ? 0 : settings.Window;
        var last = new EventData(words.ReadInteger(), words.ReadInteger(), words.ReadInteger(), words.ReadInteger(), words.ReadReal());
        monitor = new MonitorState(settings) { Time = time, Event = last };
        bool consistent = settings.IsValid && time is >= 0 and < 1L << 62 && (time == 0 || settings.Columns > 0)
            && words.Remaining == rows * settings.Columns
            && last.Start >= 0 && last.Start <= last.Peak && last.Peak <= last.End && last.End <= time && last.Location >= 0
            && last.Location <= last.End;
        if (!opened || !(consistent || Envelope.Damaged(ref call)) || !(time == 0 || monitor.TryOpen(ref call, settings.Columns)))
        {
            monitor.Handle.Memory.Release();
            return false;
        }

        for (int i = 0; i < rows; i++)
        {
            Block<double> incoming = monitor.Window.Rows.Incoming;
            for (long k = 0; k < incoming.Length; k++)
            {
                incoming[k] = words.ReadReal();
                consistent &= i < rows - time
                    ? double.IsNaN(incoming[k])
                    : settings.NanPolicy == NanPolicy.Omit || !double.IsNaN(incoming[k]);
            }

            if (!consistent)
            {
                monitor.Handle.Memory.Release();
                return Envelope.Damaged(ref call);
            }

            monitor.Window.Push(scan: i == rows - 1 && time >= rows);
        }

        return true;
    }

    public static bool Write(ref Call call, in Options options, ref AccumulatorState accumulator, ValueTuple none, out BytesData result)
    {
        result = default;
        PairSums sums = accumulator.Sums;
        if (!Envelope.TryBegin(
            ref call, HandleKind.Accumulator, AccumulatorWords + sums.Entries.Length, out Block<byte> bytes, out Words words))
        {
            return false;
        }

        foreach (long value in (ReadOnlySpan<long>)[(long)accumulator.Ties, (long)accumulator.NanPolicy, sums.Rows, sums.Columns])
        {
            words.Write(value);
        }

        foreach (long sum in sums.Entries.Span)
        {
            words.Write(sum);
        }

        result = Envelope.Seal(bytes);
        return true;
    }

    public static bool Read(ref Call call, in Options options, Block<byte> bytes, out AccumulatorState accumulator)
    {
        bool opened = Envelope.TryOpen(ref call, bytes, HandleKind.Accumulator, out Words words);
        accumulator = new AccumulatorState((Ties)words.ReadInteger(), (NanPolicy)words.ReadInteger());
        long rows = words.ReadInteger(), columns = words.ReadInteger();
        bool consistent = accumulator.Ties is Ties.Midrank or Ties.Strict && accumulator.NanPolicy is NanPolicy.Raise or NanPolicy.Omit
            && ((rows, columns) is (0, 0) or ( >= Limits.MinRows and <= Limits.Rows, > 0 and <= Limits.Columns))
            && words.Remaining == PairSums.Count(rows);
        if (!opened || !(consistent || Envelope.Damaged(ref call))
            || !(rows == 0 || PairSums.TryCreate(ref call, ref accumulator.Handle.Memory, (int)rows, columns, out accumulator.Sums)))
        {
            return false;
        }

        // No column adds more than N ranks to a pair, which also keeps later merges from overflowing.
        long largest = PairSums.PerRank * rows * columns;
        foreach (ref long sum in accumulator.Sums.Entries.Span)
        {
            sum = words.ReadInteger();
            consistent &= sum <= largest && sum >= -largest;
        }

        if (!consistent)
        {
            accumulator.Handle.Memory.Release();
        }

        return consistent || Envelope.Damaged(ref call);
    }

    private static void Write(ref Words words, in MonitorSettings settings)
    {
        foreach (long value in (ReadOnlySpan<long>)[(long)settings.Method, (long)settings.Ties, (long)settings.NanPolicy,
            settings.Window, settings.Columns])
        {
            words.Write(value);
        }

        words.Write(settings.Arl);
        words.Write(settings.Threshold);
        words.Write(settings.Sigma);
        words.Write(settings.Seed);
    }

    private static MonitorSettings ReadSettings(ref Words words) => new(
        (Method)words.ReadInteger(), (Ties)words.ReadInteger(), (NanPolicy)words.ReadInteger(), words.ReadInteger(),
        words.ReadInteger(),
        words.ReadReal(), words.ReadReal(), words.ReadReal(), words.ReadInteger());
}
