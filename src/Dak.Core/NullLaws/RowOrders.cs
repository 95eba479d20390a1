using Dak.Core.Numerics;

namespace Dak.Core.NullLaws;

/// <summary>What a caller asks of a permutation test: how many orders, from which seed, on how many threads.</summary>
internal readonly record struct Draws(long Count, long Seed, long? Threads = null);

/// <summary>
/// The orders that the observed one is compared with. Each depends on its number alone, so any thread may make it,
/// and any number of statistics may share it.
/// </summary>
internal readonly record struct RowOrders(int Rows, long Count, long Seed, bool AreExhaustive = false)
{
    /// <summary>Random orders, or every other order once if there are no more than were asked for.</summary>
    public static RowOrders AtMost(int rows, Draws draws)
    {
        long others = PermutationCounts.Orders(rows) - 1;
        return new RowOrders(rows, Math.Min(others, draws.Count), draws.Seed, AreExhaustive: others <= draws.Count);
    }

    /// <summary>Writes the order with a number from 0 up to the count.</summary>
    public void Fill(long number, Span<int> order)
    {
        if (AreExhaustive)
        {
            Enumerate(number + 1, order[..Rows]);
        }
        else
        {
            Seeds.Order(Seed, number).Permute(order[..Rows]);
        }
    }

    // The digits of the number, in the factorial base, drive a shuffle. Number 0 is the observed order.
    private static void Enumerate(long number, Span<int> order)
    {
        for (int i = 0; i < order.Length; i++)
        {
            int place = i - (int)(number % (i + 1));
            number /= i + 1;
            order[i] = order[place];
            order[place] = i;
        }
    }
}
