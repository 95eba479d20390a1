using Dak.Core.Data;
using Dak.Core.Diagnostics;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Checks;

/// <summary>What every offline method checks of its matrix or accumulator, before any sums.</summary>
internal static class SourceChecks
{
    public static void Check(Call call, in Options options, in Source source, int mostRows = Limits.Rows)
    {
        if (source.IsAccumulated)
        {
            CheckAccumulator(call, options, source.Accumulation);
        }
        else
        {
            CheckMatrix(call, source.Matrix, mostRows);
        }
    }

    private static void CheckMatrix(Call call, in MatrixView x, int mostRows)
    {
        DataChecks.Sample(call, x, mostRows);
        if (!call.Failed && Orientation.LooksTransposed(x))
        {
            call.Warn(Warnings.Transposed,
                $"the data is {x.Rows} x {x.Columns}, each row has its own level and their order carries nothing, "
                + $"which looks like coordinates (genes, taxa) in rows; rows must be observations in time order, so "
                + $"transpose it if so");
        }
    }

    private static void CheckAccumulator(Call call, in Options options, in Accumulation accumulation)
    {
        if (accumulation.Sums.Columns == 0)
        {
            call.Fail(Status.InvalidData, "the accumulator has no columns; add a block first");
        }
        else if (options.Ties == Ties.Strict && accumulation.Ties == Ties.Midrank)
        {
            call.Refuse("ties is fixed when an accumulator is made, and this one uses 'midrank'");
        }

        OptionChecks.WarnIfOverruled(call, options, "accumulator", accumulation.Ties, accumulation.NanPolicy);
        if (accumulation.GapsAreUnknown)
        {
            call.Warn(Warnings.UnevenGaps,
                "the accumulator was saved in format 1, which does not record where values are missing; if they depend "
                + "on time, changes will be found too readily, so add the blocks to a new accumulator");
        }
    }
}
