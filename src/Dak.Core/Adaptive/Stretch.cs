using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The newest rows of the window, oldest first, as the views read them. In scratch memory.</summary>
internal readonly struct Stretch
{
    /// <summary>The pair sums of the whole window, whose last rows these are.</summary>
    public readonly PairSums Sums;

    /// <summary>D, for every pair.</summary>
    public readonly Matrix Distances;

    /// <summary>The share of the data that each pair loses to gaps. It is empty if there are none.</summary>
    public readonly Matrix Lost;

    public readonly ValueRows Values;

    public Stretch(Call call, in SlidingRanks window, in PairSums sums, ReadOnlySpan<long> times)
    {
        int rows = times.Length;
        Sums = sums;
        Distances = Square(call, sums, rows);
        Lost = sums.HasGaps ? Square(call, sums.LostSums, rows) : default;
        Values = ValueRows.Newest(call, window, call.Scratch.Copy(times));
        Memory = NeighbourCorrelation();
    }

    public int Rows => Distances.Count;

    public bool HasGaps => Lost.Count > 0;

    /// <summary>The correlation of neighbouring rows, from 0 to 1.</summary>
    public double Memory { get; }

    private static Matrix Square(Call call, in PairSums sums, int rows)
    {
        var square = new Matrix(call.Scratch, rows, rows);
        int first = sums.Rows - rows;
        double unit = 1 / sums.Divisor;
        for (int i = 1; i < rows; i++)
        {
            ReadOnlySpan<long> earlier = sums.Before(first + i)[first..];
            Span<double> row = square[i];
            for (int j = 0; j < earlier.Length; j++)
            {
                row[j] = earlier[j] * unit;
            }
        }

        square.MirrorLower();
        return square;
    }

    private double NeighbourCorrelation()
    {
        double all = 0, neighbours = 0;
        for (int i = 1; i < Rows; i++)
        {
            all += 2 * Vectors.Sum(Distances[i][..i]) / Rows;
            neighbours += Distances[i][i - 1];
        }

        return all > 0 ? Math.Clamp(1 - neighbours / all, 0, 1) : 0;
    }
}
