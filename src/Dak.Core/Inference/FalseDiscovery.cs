using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Inference;

/// <summary>The false discovery rate, by the rule of Benjamini and Hochberg (1995).</summary>
internal static class FalseDiscovery
{
    /// <summary>
    /// Turns p-values into q-values: the least of tests x p / rank among those from each on. NaN is no test, and stays.
    /// </summary>
    /// <param name="others">Further tests, whose p-values count as 1.</param>
    public static unsafe void Adjust(Call call, Span<double> values, double others = 0)
    {
        using ScratchScope scope = call.Scope();
        var tests = new Buffer<(double PValue, int Place)>(call.Scratch, values.Length);
        for (int place = 0; place < values.Length && !call.Failed; place++)
        {
            tests.Add(double.IsNaN(values[place]) ? [] : [(values[place], place)]);
        }

        Sorting.By(tests.Span, &PValue);
        double least = 1;
        for (int rank = tests.Count; rank > 0; rank--)
        {
            least = Math.Min(least, (tests.Count + others) * tests[rank - 1].PValue / rank);
            values[tests[rank - 1].Place] = least;
        }

        static double PValue(in (double PValue, int Place) test) => test.PValue;
    }
}
