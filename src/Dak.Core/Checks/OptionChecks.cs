using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;

namespace Dak.Core.Checks;

/// <summary>What options must satisfy.</summary>
internal static class OptionChecks
{
    /// <summary>Each option by itself. Every call begins with this.</summary>
    public static void Ranges(Call call, in Options options)
    {
        Choice(call, "ties", Spellings.Ties, (long)options.Ties, (long)Ties.Strict);
        Choice(call, "nan_policy", Spellings.NanPolicy, (long)options.NanPolicy, (long)NanPolicy.Omit);
        Choice(call, "method", Spellings.Method, (long)options.Method, (long)Method.Adaptive);
        Choice(call, "serial", Spellings.Serial, (long)options.Serial, (long)Serial.Dependent);
        Require.CountIfSet(call, "threads", options.Threads, 1);
        Require.Count(call, "seed", options.Seed, 0);
        Require.Probability(call, "alpha", options.TestAlpha());
        Require.Count(call, "permutations", options.Permutations, 1, Limits.Permutations);
        Require.CountIfSet(call, "bandwidth", options.Bandwidth, 0, Limits.Bandwidth);
        Require.Count(call, "max_lag", options.MaxLag, 0, Limits.Rows);
        Require.CountIfSet(call, "n_changes", options.NChanges, 0, Limits.Rows);
        Require.Count(call, "min_size", options.MinSize, 1, Limits.LongRows);
        Require.Probability(call, "level", options.Level);
        Require.CountIfSet(call, "window", options.Window, Limits.MinRows, Limits.Window);
        if (options.Arl is not (Options.Unset or > 1))
        {
            call.Refuse($"arl must be greater than 1, not {options.Arl}");
        }
    }

    public static void TestMethod(Call call, in Options options)
    {
        if (options.Method > Method.Whitened)
        {
            call.Refuse("method must be 'permutation', 'hac' or 'whitened' for a test");
        }
    }

    public static void BandwidthApplies(Call call, in Options options)
    {
        if (options.Method != Method.Hac && options.Bandwidth != Options.Unset)
        {
            call.Refuse("bandwidth applies only to method='hac'");
        }
    }

    /// <summary>The bandwidth for so many columns.</summary>
    public static int Bandwidth(Call call, in Options options, long columns)
    {
        if (options.Bandwidth >= columns)
        {
            call.Refuse($"bandwidth must be less than the number of columns, {columns}, not {options.Bandwidth}");
        }

        return options.Bandwidth == Options.Unset ? HacScale.DefaultBandwidth(columns) : (int)options.Bandwidth;
    }

    /// <summary>The run length asked for, as arl or as alpha = 1 / arl.</summary>
    public static double RunLength(Call call, in Options options, double limit)
    {
        bool hasArl = options.Arl != Options.Unset, hasAlpha = options.Alpha != Options.Unset;
        double arl = hasArl ? options.Arl : hasAlpha ? 1 / options.Alpha : OptionValues.DefaultRunLength;
        if (hasArl && hasAlpha)
        {
            call.Refuse("give arl or alpha, which is 1 / arl, not both");
        }
        else if (arl > limit)
        {
            call.Fail(Status.LimitExceeded, $"arl must be at most {limit} with this method, not {arl}");
        }

        return arl;
    }

    public static void SegmentsFit(Call call, in Options options, int rows)
    {
        if (options.RowsOfSegments() > rows)
        {
            call.Refuse(
                $"{options.Segments()} segments of min_size={options.MinSize} need {options.RowsOfSegments()} rows, "
                + $"and the data has {rows}; lower n_changes or min_size");
        }
    }

    /// <summary>For options whose min_size counts times.</summary>
    public static void SegmentsFitTimes(Call call, in Options options, int times)
    {
        if (options.RowsOfSegments() > times)
        {
            call.Refuse(
                $"rows that share a time are taken together, so {options.Segments()} segments need "
                + $"{options.RowsOfSegments()} distinct times, and the data has {times}; lower n_changes or min_size");
        }
    }

    /// <summary>With a lag, there must be enough blocks of rows to reach the level.</summary>
    public static void LagFits(Call call, in Options options, int rows, double alpha)
    {
        if (LagBlocks.AreTooFew(rows, options.MaxLag, alpha))
        {
            call.Fail(Status.InvalidData,
                $"max_lag={options.MaxLag} needs at least {LagBlocks.RowsNeeded(options.MaxLag, alpha)} rows to reach "
                + $"a level of {alpha:G3}, and the data has {rows}; use a smaller max_lag or more rows");
        }
    }

    /// <summary>Warns when a default rule was asked for by name, and a stored object was made with the other.</summary>
    public static void WarnIfOverruled(Call call, in Options options, string owner, Ties ownTies, NanPolicy ownPolicy)
    {
        bool choseMidrank = (options.Chosen & ChosenRules.Ties) != 0 && options.Ties == Ties.Midrank;
        bool choseRaise = (options.Chosen & ChosenRules.NanPolicy) != 0 && options.NanPolicy == NanPolicy.Raise;
        if (choseMidrank && ownTies == Ties.Strict)
        {
            call.Warn(Warnings.IgnoredOption,
                $"ties='midrank' is ignored: the {owner} was made with ties='strict'; make another to change that");
        }
        else if (choseRaise && ownPolicy == NanPolicy.Omit)
        {
            call.Warn(Warnings.IgnoredOption,
                $"nan_policy='raise' is ignored: the {owner} was made with nan_policy='omit'; make another to change "
                + $"that");
        }
    }

    private static void Choice(Call call, string name, string spellings, long value, long last)
    {
        if (value < 0 || value > last)
        {
            call.Refuse($"{name} must be one of {spellings}, not {value}");
        }
    }
}
