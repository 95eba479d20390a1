using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>Sensors that have just been still, or silent, for too long.</summary>
/// <param name="Rows">How long.</param>
internal readonly record struct Stoppage(Account Account, long Rows);

/// <summary>
/// Each sensor's habits. It notices one that repeats its value, or has none, for far longer than it used to. Very many
/// columns are pixels or genes, of which some always rest, so there the whole row is the sensor.
/// </summary>
internal readonly struct Sensors(Allocator memory, long columns, double arl)
{
    // Shorter spells are common in readings that are rounded, and in links that drop out.
    private const int LeastRepeats = 8, LeastMissing = 32;

    // Times the second longest spell before. So a failure is reported when it comes again, and a nightly stop is not.
    private const int Longer = 4;

    private readonly double leastSurprise = PortableMath.Log(100 * arl * Math.Min(columns, ColumnChoice.AllUpTo));

    public readonly Block<Sensor> Each = memory.Take<Sensor>(columns <= ColumnChoice.AllUpTo ? columns : 1);

    /// <summary>Null unless a spell has become too long with this row.</summary>
    public Stoppage? Take(ReadOnlySpan<double> row)
    {
        bool isWhole = Each.Length < row.Length;
        Account account = default;
        long rows = 0;
        for (int column = 0; column < Each.Length; column++)
        {
            ref Sensor sensor = ref Each[column];
            double value = !isWhole ? row[column] : Cells.AreMissing(row) ? double.NaN : Cells.Fingerprint(row);
            bool isMissing = double.IsNaN(value), hasGone = sensor.Gaps.Take(isMissing, LeastMissing, leastSurprise);
            bool hasFrozen = !isMissing && sensor.Repeats.Take(value == sensor.Last, LeastRepeats, leastSurprise);
            sensor.Last = isMissing ? sensor.Last : value;
            ChangeKind kind = hasGone ? ChangeKind.Missing : ChangeKind.Frozen;
            if ((hasGone || hasFrozen) && (rows == 0 || kind == account.Kind))
            {
                rows = Math.Max(rows, hasGone ? sensor.Gaps.Current : sensor.Repeats.Current + 1);
                account.AddStopped(kind, isWhole ? null : column, sensor.Last);
            }
        }

        return rows == 0 ? null : new Stoppage(account, rows);
    }

    /// <summary>
    /// A sensor that is read every so many rows repeats its value in between. A window has too few of its readings to
    /// show that, so the repeats are made gaps here. In scratch memory.
    /// </summary>
    public unsafe MatrixView WithoutHeld(Call call, in MatrixView x)
    {
        MatrixView readings = x;
        for (int column = 0; column < x.Columns && Each.Length == x.Columns && !call.Failed; column++)
        {
            long hold = Each[column].Repeats.Rhythm;
            hold = hold > 0 && IsSwitch(x, column) ? 0 : hold;
            if (hold > 0 && readings.Data == x.Data)
            {
                readings = MatrixCopy.SampledRows(call, x, (int)x.Rows);
            }

            for (long row = 1, repeats = 0; row < x.Rows && hold > 0 && !call.Failed; row++)
            {
                repeats = x.Value(row, column) == x.Value(row - 1, column) ? repeats + 1 : 0;
                *(double*)readings.At(row, column) = repeats > 0 && repeats <= hold ? double.NaN : x.Value(row, column);
            }
        }

        return readings;
    }

    // It goes back and forth between two values, as a timer does. Readings take new ones.
    private static bool IsSwitch(in MatrixView x, int column)
    {
        double last = x.Value(0, column), other = double.NaN;
        int moves = 0, returns = 0;
        for (long row = 1; row < x.Rows; row++)
        {
            if (x.Value(row, column) is var value && value != last && !double.IsNaN(value))
            {
                moves++;
                returns += value == other ? 1 : 0;
                other = last;
                last = value;
            }
        }

        return moves > 1 && returns == moves - 1;
    }

    public struct Sensor
    {
        public double Last;
        public Spells Repeats, Gaps;
    }

    /// <summary>The runs of rows in which something holds.</summary>
    public struct Spells
    {
        public long Current, Longest, SecondLongest;

        /// <summary>The rows before the current spell that were in one, and those that were not.</summary>
        public long Within, Without;

        /// <summary>The length of the spells, if they nearly all have one, or 0. Longer ones must recur more.</summary>
        public readonly long Rhythm => Without > 2 + SecondLongest / 8
            && SecondLongest * (Without - 1) <= Within + (Without - 1) * SecondLongest / 4 ? SecondLongest : 0;

        public readonly bool IsWithin(long rows) => Math.Min(Current, Math.Min(Within, Without)) >= 0
            && Math.Max(Current, Math.Max(Within, Without)) <= rows;

        /// <summary>True at the one row with which the current spell becomes too long.</summary>
        /// <param name="surprise">What -log of its chance must reach, were the rows independent.</param>
        public bool Take(bool holds, int least, double surprise)
        {
            if (holds)
            {
                return ++Current >= least && Without >= LeastRepeats && Current == Math.Max(
                    Math.Max(least, Longer * SecondLongest),
                    Math.Ceiling(surprise / PortableMath.Log((Within + Without + 2.0) / (Within + 1))) + 1);
            }

            SecondLongest = Math.Max(SecondLongest, Math.Min(Current, Longest));
            Longest = Math.Max(Longest, Current);
            Within += Current;
            Without++;
            Current = 0;
            return false;
        }
    }
}
