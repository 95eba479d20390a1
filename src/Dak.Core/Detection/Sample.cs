using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// The rows among which changes are sought: all but the wild ones and those with no value. In scratch memory.
/// </summary>
internal readonly struct Sample
{
    // A row with fewer values than this share of the usual is far from its neighbours for that reason alone.
    private const double FullEnough = 0.8;

    /// <summary>The pair sums of all rows.</summary>
    public readonly PairSums Whole;

    public readonly PresentRows Present;

    /// <summary>The pair sums of the present rows, without the others' places.</summary>
    public readonly RunSums Runs;

    /// <summary>Those that are looked at one by one, in all rows.</summary>
    public readonly KeptColumns Columns;

    public readonly Block<bool> IsOutlier;

    /// <summary>The rows that are not present.</summary>
    public readonly Block<bool> IsSetAside;

    /// <param name="given">The source's columns, or those that were chosen beside its sums, or none.</param>
    /// <param name="leastRows">No row is set aside if fewer than this would be left.</param>
    public Sample(Call call, in Source source, in MatrixView given, RankRules rules, int leastRows)
    {
        Whole = source.Sum(call, rules);
        Columns = call.Failed || given.Columns == 0 ? default : KeptColumns.Of(call, given, Whole.Columns);
        IsOutlier = call.Scratch.Take<bool>(Whole.Rows);
        Block<bool> isAbsent = IsSetAside = call.Scratch.Take<bool>(Whole.Rows);
        Block<double> coverage = Coverage(call, Whole);
        for (int row = 0; row < coverage.Length; row++)
        {
            isAbsent[row] = coverage[row] == 0;
        }

        WildRows.Mark(call, Whole, new PresentRows(call, isAbsent.Span), IsOutlier.Span);
        double usual = call.Failed ? 0 : Median(call, coverage.Span);
        for (int row = 0; row < Whole.Rows && !call.Failed; row++)
        {
            isAbsent[row] |= IsOutlier[row];
            IsOutlier[row] &= coverage[row] >= FullEnough * usual;
        }

        if (isAbsent.Span.Count(false) < Math.Max(leastRows, Limits.MinRows))
        {
            isAbsent.Span.Clear();
        }

        Present = new PresentRows(call, isAbsent.Span);
        Runs = call.Failed ? default : SumRuns(call, source, rules);
    }

    /// <summary>From locations among the present rows. The interval takes in the absent rows at its ends.</summary>
    public Located InSample(Located place) =>
        new(Present[place.Location], Present[place.Low - 1] + 1, Present[place.High]);

    // The largest share of the data that each row has in common with another.
    private static Block<double> Coverage(Call call, in PairSums sums)
    {
        Block<double> most = call.Scratch.Take<double>(sums.Rows);
        most.Span.Fill(sums.Lost.Length == 0 ? 1 : 0);
        for (int i = 1; i < most.Length && sums.Lost.Length > 0; i++)
        {
            for (int j = 0; j < i; j++)
            {
                most[i] = Math.Max(most[i], sums.Coverage(i, j));
                most[j] = Math.Max(most[j], sums.Coverage(i, j));
            }
        }

        return most;
    }

    private static double Median(Call call, ReadOnlySpan<double> values)
    {
        Block<double> copy = call.Scratch.Copy(values);
        return call.Failed ? 0 : Order.Median(copy.Span);
    }

    private RunSums SumRuns(Call call, in Source source, RankRules rules)
    {
        PairSums sums = Present.Count == Whole.Rows ? Whole : GapPattern.Assess(call, Whole.Of(call.Scratch, Present));
        return call.Failed ? default : new RunSums(call, sums, source, rules, Present);
    }
}
