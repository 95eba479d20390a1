namespace Dak.Core;

/// <summary>The payloads of every format. A reader allocates in proportion to the bytes that it was given, never to a field.</summary>
internal static class SavedState
{
    private const int StreamWords = 6;
    private const int AccumulatorWords = 4;

    public static bool Write(ref Call call, in Options options, ref CalibrationState calibration, ValueTuple none, out BytesData result)
    {
        result = default;
        MonitorSettings settings = calibration.Settings;
        if (!Envelope.TryBegin(
            ref call, VersionFor(settings), HandleKind.Calibration, WordsFor(settings), out Block<byte> bytes, out Words words))
        {
            return false;
        }

        Write(ref words, settings);
        result = Envelope.Seal(bytes);
        return true;
    }

    public static bool Read(ref Call call, in Options options, Block<byte> bytes, out CalibrationState calibration)
    {
        bool opened = Envelope.TryOpen(ref call, bytes, HandleKind.Calibration, out uint version, out Words words);
        calibration = new CalibrationState(ReadSettings(ref words, version));
        return opened && ((words.Remaining == 0 && calibration.Settings.IsValid && calibration.Settings.Method != Method.Permutation)
            || Envelope.Damaged(ref call));
    }

    /// <summary>Ranks are not saved: they follow from the window's values.</summary>
    public static bool Write(ref Call call, in Options options, ref MonitorState monitor, ValueTuple none, out BytesData result)
    {
        result = default;
        long rows = monitor.Time == 0 ? 0 : monitor.Settings.Window, columns = monitor.Settings.Columns;
        if (!Envelope.TryBegin(
            ref call, VersionFor(monitor.Settings), HandleKind.Monitor, WordsFor(monitor.Settings) + StreamWords + rows * columns,
            out Block<byte> bytes, out Words words))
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
        bool opened = Envelope.TryOpen(ref call, bytes, HandleKind.Monitor, out uint version, out Words words);
        MonitorSettings settings = ReadSettings(ref words, version);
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
        Span<long> lost = sums.HasGaps && !accumulator.GapsAreUnknown ? sums.Lost.Span : default;
        if (!Envelope.TryBegin(
            ref call, lost.IsEmpty ? Envelope.FirstVersion : Envelope.Version, HandleKind.Accumulator,
            AccumulatorWords + sums.Entries.Length + lost.Length, out Block<byte> bytes, out Words words))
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

        foreach (long sum in lost)
        {
            words.Write(sum);
        }

        result = Envelope.Seal(bytes);
        return true;
    }

    public static bool Read(ref Call call, in Options options, Block<byte> bytes, out AccumulatorState accumulator)
    {
        bool opened = Envelope.TryOpen(ref call, bytes, HandleKind.Accumulator, out uint version, out Words words);
        accumulator = new AccumulatorState((Ties)words.ReadInteger(), (NanPolicy)words.ReadInteger());
        long rows = words.ReadInteger(), columns = words.ReadInteger();
        bool hasLost = version > Envelope.FirstVersion, omits = accumulator.NanPolicy == NanPolicy.Omit;
        bool consistent = accumulator.Ties is Ties.Midrank or Ties.Strict && accumulator.NanPolicy is NanPolicy.Raise or NanPolicy.Omit
            && ((rows, columns) is (0, 0) or ( >= Limits.MinRows and <= Limits.Rows, > 0 and <= Limits.Columns))
            && (omits || !hasLost) && words.Remaining == PairSums.Count(rows) * (hasLost ? 2 : 1);
        if (!opened || !(consistent || Envelope.Damaged(ref call))
            || !(rows == 0 || PairSums.TryCreate(
                ref call, ref accumulator.Handle.Memory, (int)rows, columns, accumulator.NanPolicy, out accumulator.Sums)))
        {
            accumulator.Handle.Memory.Release();
            return false;
        }

        // No column adds more than N ranks to a pair, which also keeps later merges from overflowing.
        long largest = PairSums.PerRank * rows * columns;
        foreach (ref long sum in accumulator.Sums.Entries.Span)
        {
            sum = words.ReadInteger();
            consistent &= sum <= largest && sum >= -largest;

            // Only the fitted distances of missing pairs have a fraction of a doubled rank.
            accumulator.GapsAreUnknown |= omits && !hasLost && sum % PairSums.PerDoubledRank != 0;
        }

        foreach (ref long lost in hasLost ? accumulator.Sums.Lost.Span : default)
        {
            lost = words.ReadInteger();
            consistent &= lost >= 0 && lost <= largest;
        }

        if (!consistent)
        {
            accumulator.Handle.Memory.Release();
        }

        return consistent || Envelope.Damaged(ref call);
    }

    private static uint VersionFor(in MonitorSettings settings) => settings.Coverage == 1 ? Envelope.FirstVersion : Envelope.Version;

    private static int WordsFor(in MonitorSettings settings) => VersionFor(settings) == Envelope.FirstVersion ? 9 : 10;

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
        if (VersionFor(settings) > Envelope.FirstVersion)
        {
            words.Write(settings.Coverage);
        }
    }

    private static MonitorSettings ReadSettings(ref Words words, uint version) => new(
        (Method)words.ReadInteger(), (Ties)words.ReadInteger(), (NanPolicy)words.ReadInteger(), words.ReadInteger(),
        words.ReadInteger(),
        words.ReadReal(), words.ReadReal(), words.ReadReal(), words.ReadInteger(),
        version > Envelope.FirstVersion ? words.ReadReal() : 1);
}
