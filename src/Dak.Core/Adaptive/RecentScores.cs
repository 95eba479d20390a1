using Dak.Core.Numerics;
using Dak.Core.Platform;
using Lane = System.Numerics.Vector<double>;

namespace Dak.Core.Adaptive;

/// <summary>
/// Each column's scores of a recent step: its newest innovation, fading sums of its innovations over three spans, and
/// one of their sizes. A copy can take a row without disturbing the original.
/// </summary>
internal struct RecentScores(Allocator memory, int columns)
{
    /// <summary>How many there are, of which the last is of the sizes, and which fades most slowly.</summary>
    public const int Sums = 4, Slowest = 2;

    // The rows for which a column remembers how large its scores are.
    private const double Memory = 128;

    // Of the bounded score of a normal innovation: the mean of its size.
    private const double MeanSize = 0.78;

    // In standard deviations: the usual highest innovation, and one beyond which nothing is learnt from its size.
    private const double LeastPeak = 2, Far = 8;

    /// <summary>A vector over the columns for each sum, for its mean size, and for the highest innovation.</summary>
    public Matrix States = new(memory, 2 * Sums + 1, columns);

    private Matrix spare = new(memory, 2 * Sums + 1, columns);

    private static ReadOnlySpan<double> Fading => [0.5, 0.8, 0.94, 0.88];

    public readonly Span<double> this[int sum] => States[sum];

    /// <summary>A change has been reported, and is no longer news.</summary>
    public readonly void Restart() => States.Part(0, Sums).Values.Span.Clear();

    /// <summary>Takes a row of innovations, and leaves their bounded sizes in their place.</summary>
    /// <param name="strongest">
    /// Gets the largest of each sum, and then of the innovations. A column counts against its own past, so that one
    /// that is predicted badly hides no other.
    /// </param>
    public unsafe void Take(Block<double> innovations, Span<double> strongest)
    {
        Span<Lane> largest = stackalloc Lane[Sums + 1];
        Span<double> ifWhite = stackalloc double[Sums];
        for (int sum = 0; sum < Sums; sum++)
        {
            ifWhite[sum] = (sum < Sums - 1 ? 0.7 : 0.3) / Math.Sqrt(1 - Fading[sum] * Fading[sum]);
        }

        largest.Clear();
        long width = innovations.Length;
        for (long column = 0; column < width; column += Lane.Count)
        {
            double* from = States.Values.Data + column, to = spare.Values.Data + column;
            Lane u = Vector.Load(innovations.Data + column), size = Vector.Abs(u);
            Lane peak = Vector.MaxNative(Vector.Load(from + 2 * Sums * width), new Lane(LeastPeak));
            largest[Sums] = Vector.MaxNative(largest[Sums], size / peak);
            Vector.MaxNative(peak * (1 - 1 / Memory), Vector.MinNative(size, peak * 2)).Store(to + 2 * Sums * width);
            Vector.MinNative(size, new Lane(Far)).Store(innovations.Data + column);

            // Scores are bounded much as ranks are. A missing value has none.
            Lane score = (u + u) / (Lane.One + size);
            Lane ofSize =
                Vector.ConditionalSelect(Vector.Equals(u, Lane.Zero), u, Vector.Abs(score) - new Lane(MeanSize));
            for (int sum = 0; sum < Sums; sum++)
            {
                Lane total = Vector.Load(from + sum * width) * Fading[sum] + (sum < Sums - 1 ? score : ofSize);
                Lane usual = Vector.MaxNative(Vector.Load(from + (Sums + sum) * width), new Lane(ifWhite[sum]));
                largest[sum] = Vector.MaxNative(largest[sum], Vector.Abs(total) / usual);
                total.Store(to + sum * width);
                (usual + (Vector.Abs(total) - usual) * (1 / Memory)).Store(to + (Sums + sum) * width);
            }
        }

        (States, spare) = (spare, States);
        for (int k = 0; k <= Sums; k++)
        {
            strongest[k] = Vectors.Largest<double>(MemoryMarshal.Cast<Lane, double>(largest.Slice(k, 1)));
        }
    }
}
