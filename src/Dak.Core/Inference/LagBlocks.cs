using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.NullLaws;
using Dak.Core.Platform;

namespace Dak.Core.Inference;

/// <summary>
/// For rows that are independent only when more than L apart: blocks of rows with at least L rows left out
/// between them are exchangeable, and the mean sums between blocks stand in for the pair sums.
/// </summary>
internal static class LagBlocks
{
    // Blocks are shortened to get this many, so that a change away from the middle can still be significant.
    private const int WantedBlocks = 12;

    public static long RowsNeeded(long lag, double alpha) => (PermutationCounts.RowsToReach(alpha) - 1) * (lag + 1) + 1;

    /// <summary>Whether so many rows have too few blocks to reach the level.</summary>
    public static bool AreTooFew(int rows, long lag, double alpha) => lag > 0 && rows < RowsNeeded(lag, alpha);

    /// <summary>What a test may permute: the rows themselves without a lag, or else blocks in scratch memory.</summary>
    public static SummedRun Exchangeable(Call call, in SummedRun rows, int lag, double alpha)
    {
        if (lag == 0 || call.Failed)
        {
            return rows;
        }

        PairSums sums = rows.Sums;
        int wanted = Math.Max(WantedBlocks, PermutationCounts.RowsToReach(alpha));
        int size = Math.Clamp((rows.Run.Rows + lag) / wanted - lag, 1, lag);
        int count = (rows.Run.Rows + lag) / (size + lag);
        NanPolicy policy = sums.GapsAreUneven ? NanPolicy.Omit : NanPolicy.Raise;
        var blocks = new PairSums(call.Scratch, count, sums.Columns, policy)
        {
            AreBlocks = true,
            GapsAreUneven = sums.GapsAreUneven,
        };
        if (call.Failed)
        {
            return default;
        }

        Average(sums, rows.Run, size, blocks);
        if (sums.GapsAreUneven)
        {
            Average(sums.LostSums, rows.Run, size, blocks.LostSums);

            // Coverage is measured against the number of rows, which has changed.
            foreach (ref long lost in blocks.Lost.Span)
            {
                lost = (long)((Int128)lost * count / sums.Rows);
            }
        }

        return new SummedRun(blocks, Run.All(count));
    }

    private static void Average(in PairSums sums, Run run, int size, in PairSums blocks)
    {
        for (int a = 1; a < blocks.Rows; a++)
        {
            int startA = Start(run, a, size, blocks.Rows);
            for (int b = 0; b < a; b++)
            {
                int startB = Start(run, b, size, blocks.Rows);
                Int128 total = 0;
                for (int i = startA; i < startA + size; i++)
                {
                    foreach (long sum in sums.Before(i).Slice(startB, size))
                    {
                        total += sum;
                    }
                }

                blocks[a, b] = (long)(total / (size * size));
            }
        }
    }

    // Spare rows widen the gaps, so the blocks span the whole run.
    private static int Start(Run run, int block, int size, int count) =>
        run.First + block * (run.Rows - size) / (count - 1);
}
