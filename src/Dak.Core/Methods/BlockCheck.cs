using Dak.Core.Checks;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>The methods that can take their data a block of columns at a time.</summary>
[Spelled]
internal enum BlockMethod
{
    Scan,
    Test,
    Segment,
    ConfidenceSet,
    Contributions,
    Detect,
    DetectLoaded,
}

/// <summary>Refuses, before hours of reading, what a method would refuse of data that comes in blocks.</summary>
internal static class BlockCheck
{
    /// <param name="target">The accumulator that the columns will join, or null for a new one.</param>
    public static void Perform(
        Call call, in Options options, ReadOnlySpan<byte> name, long rows, long columns, Handle<Accumulation> target)
    {
        if (name.IsEmpty)
        {
            call.Refuse("the function's name is null or empty");
        }

        var method = (BlockMethod)Require.OneOf(call, "function", Spellings.BlockMethod, name);
        Accumulation planned = target.IsNull ? AccumulatorMethods.Create(options) : Snapshot(call, target);
        DataChecks.Shape(call, rows, columns, method == BlockMethod.DetectLoaded ? Limits.LongRows : Limits.Rows);
        DataChecks.Extends(call, planned.Sums, rows, columns);

        // This refuses a bad DAK_NUM_THREADS.
        Workers.Cap(call, options.ThreadCap(), useful: 1);

        planned.Sums = new PairSums { Rows = (int)rows, Columns = planned.Sums.Columns + columns };
        var source = new Source(planned);
        switch (method)
        {
            case BlockMethod.Test:
                TestMethod.Check(call, options, source);
                break;
            case BlockMethod.Segment:
                SegmentMethod.Check(call, options, source);
                break;
            case BlockMethod.ConfidenceSet:
                ConfidenceSetMethod.Check(call, options, source);
                break;
            case BlockMethod.Contributions:
                ContributionsMethod.Check(call, options, source);
                break;
            case BlockMethod.Detect or BlockMethod.DetectLoaded:
                DetectMethod.Check(call, options, source);
                break;
            default:
                SourceChecks.Check(call, options, source);
                break;
        }
    }

    private static Accumulation Snapshot(Call call, Handle<Accumulation> handle)
    {
        using Lease<Accumulation> lease = handle.Read(call);
        return call.Failed ? default : lease.State;
    }
}
