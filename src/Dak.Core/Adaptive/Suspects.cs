using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>A column whose newest values depart from its own noise.</summary>
/// <param name="Z">The departure, in standard errors.</param>
/// <param name="Known">The values from which the noise was learnt.</param>
internal readonly record struct Suspect(long Column, bool IsSpread, double Z, double Memory, double Known);

/// <summary>The columns that depart most at one reach, in level or in spread, and how many depart far.</summary>
/// <param name="leastKnown">A column whose noise rests on fewer values is passed over.</param>
internal struct Suspects(Allocator memory, int most, bool isSpread, int leastKnown)
{
    /// <summary>A normal score is so far out with this chance.</summary>
    public const double FarChance = 1e-3;

    private const double Far = 3.29;

    public Leaders<Suspect> Leading = new(memory, most);

    // What a column must exceed to matter.
    private double bar;

    public long FarCount { get; private set; }

    /// <param name="lanes">How many of the lanes hold a column.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(Vector<double> z, long first, int lanes, in ColumnNoise noise)
    {
        if (Vector.GreaterThanAny(Vector.Abs(z), new Vector<double>(bar)))
        {
            OfferEach(z, first, lanes, noise);
        }
    }

    private void OfferEach(Vector<double> z, long first, int lanes, in ColumnNoise noise)
    {
        for (int lane = 0; lane < lanes; lane++)
        {
            double size = Math.Abs(z[lane]);
            if (size > bar && noise.Count[lane] >= leastKnown)
            {
                FarCount += size > Far ? 1 : 0;
                var suspect = new Suspect(first + lane, isSpread, z[lane], noise.Memory[lane], noise.Count[lane]);
                Leading.Offer(suspect, size);
                bar = Leading.Count < most ? 0 : Math.Min(Far, Leading.Strengths[^1]);
            }
        }
    }
}
