using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>What can change in a long series. Each is a step in the means of some functions of the scores u.</summary>
internal enum Aspect
{
    /// <summary>u.</summary>
    Level,

    /// <summary>u with its leading components damped, which shows a shift that correlated columns hide.</summary>
    Damped,

    /// <summary>u^2.</summary>
    Spread,

    /// <summary>The normal score, which sees a few extreme rows together.</summary>
    Tail,

    /// <summary>The Legendre polynomials of degree 3 and 4.</summary>
    Shape,

    /// <summary>u(k) u(l).</summary>
    Products,
}

/// <summary>One series of an aspect.</summary>
internal readonly record struct Feature(Aspect Aspect, int Index);

/// <summary>The series that each <see cref="Aspect"/> makes of a matrix of scores. In scratch memory.</summary>
internal readonly unsafe struct Features(Call setup, int rows, int columns)
{
    /// <summary>More columns have no tails or shapes, and their products are those of their components.</summary>
    public const int FewColumns = 16;

    public readonly Scores Scores = new(setup.Scratch, rows, columns);

    private readonly Components components = new(setup.Scratch, rows, columns);

    public static ReadOnlySpan<Aspect> Aspects =>
        [Aspect.Level, Aspect.Damped, Aspect.Spread, Aspect.Tail, Aspect.Shape, Aspect.Products];

    public int Rows => rows;

    public int Columns => columns;

    public bool AreFew => columns <= FewColumns;

    /// <summary>The variance of a normal law whose tails bound those of sums of ranks, with any ties.</summary>
    public static double Proxy(Aspect aspect) => aspect switch
    {
        Aspect.Level => 1.0 / 3,
        Aspect.Tail => 1,
        _ => double.PositiveInfinity,
    };

    /// <summary>The two columns of a product among few columns, the earlier first.</summary>
    public static (int, int) PairOf(int index)
    {
        int later = 1;
        for (; index >= later; later++)
        {
            index -= later;
        }

        return (index, later);
    }

    public int Count(Aspect aspect) => aspect switch
    {
        Aspect.Level or Aspect.Spread => columns,
        Aspect.Damped => components.AreStrong ? columns : 0,
        Aspect.Tail => AreFew ? columns : 0,
        Aspect.Shape => AreFew ? 2 * columns : 0,
        _ => AreFew ? columns * (columns - 1) / 2 : components.Bounded.Columns * (components.Bounded.Columns + 1) / 2,
    };

    /// <summary>Once the scores are written.</summary>
    public void FindComponents(Call call) => components.Find(call, Scores);

    /// <summary>Once the scores have changed.</summary>
    public void UpdateComponents(Call call) => components.Update(call, Scores);

    /// <summary>One in a run of rows. It may lie in the room, which must have <see cref="Scores.Slack"/>.</summary>
    public ReadOnlySpan<float> Read(Feature feature, Run run, Block<float> room)
    {
        int index = feature.Index;
        switch (feature.Aspect)
        {
            case Aspect.Level:
                return Scores.In(index, run);
            case Aspect.Damped:
                Scores.In(index, run).CopyTo(room.Span);
                components.Damp(index, run, room.Slice(0, run.Rows));
                return room.Slice(0, run.Rows);
            case Aspect.Spread:
                return Multiply(Scores.At(run.First, index), Scores.At(run.First, index), run.Rows, room);
            case Aspect.Tail:
                return NormalScores(Scores.At(run.First, index), run.Rows, room);
            case Aspect.Shape:
                return Legendre(Scores.At(run.First, index / 2), isEven: index % 2 == 1, run.Rows, room);
            default:
                // A component is also multiplied by itself.
                (int earlier, int later) = PairOf(index);
                Scores factors = AreFew ? Scores : components.Bounded;
                later -= AreFew ? 0 : 1;
                return Multiply(factors.At(run.First, earlier), factors.At(run.First, later), run.Rows, room);
        }
    }

    /// <summary>cos(pi k (1 - u) / 2), in the room. It is a Chebyshev polynomial in sin(pi u / 2).</summary>
    public ReadOnlySpan<float> Wave(int column, int k, Run run, Block<float> room)
    {
        float* scores = Scores.At(run.First, column);
        for (int row = 0; row < run.Rows; row += Vector<float>.Count)
        {
            // The sine, to 0.0001.
            Vector<float> u = Vector.Load(scores + row), square = u * u;
            Vector<float> rest = square * (square * 0.0718f - new Vector<float>(0.6421f));
            Vector<float> sine = u * (new Vector<float>(1.5703f) + rest);
            Vector<float> previous = Vector<float>.One, wave = sine;
            for (int degree = 1; degree < k; degree++)
            {
                Vector<float> next = 2 * sine * wave - previous;
                previous = wave;
                wave = next;
            }

            wave.Store(room.Data + row);
        }

        return room.Slice(0, run.Rows);
    }

    private static Span<float> Multiply(float* a, float* b, int count, Block<float> room)
    {
        for (int k = 0; k < count; k += Vector<float>.Count)
        {
            (Vector.Load(a + k) * Vector.Load(b + k)).Store(room.Data + k);
        }

        return room.Slice(0, count);
    }

    // Tukey's lambda law, p^(1/8) - (1 - p)^(1/8), is close to the normal one and needs only square roots.
    private static Span<float> NormalScores(float* scores, int count, Block<float> room)
    {
        const float toUnitVariance = 5.37f;
        for (int k = 0; k < count; k += Vector<float>.Count)
        {
            Vector<float> half = new(0.5f), u = Vector.Load(scores + k) * half;
            ((EighthRoot(half + u) - EighthRoot(half - u)) * toUnitVariance).Store(room.Data + k);
        }

        return room.Slice(0, count);

        static Vector<float> EighthRoot(Vector<float> x) =>
            Vector.SquareRoot(Vector.SquareRoot(Vector.SquareRoot(Vector.Abs(x))));
    }

    // Up to a factor and a constant.
    private static Span<float> Legendre(float* scores, bool isEven, int count, Block<float> room)
    {
        Vector<float> root = new(isEven ? 6f / 7 : 3f / 5);
        for (int k = 0; k < count; k += Vector<float>.Count)
        {
            Vector<float> u = Vector.Load(scores + k), square = u * u;
            ((square - root) * (isEven ? square : u)).Store(room.Data + k);
        }

        return room.Slice(0, count);
    }
}
