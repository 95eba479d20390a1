namespace Dak.Core.Numerics;

/// <summary>Draws from the laws of the examples, using no function of the C library.</summary>
internal static class Variates
{
    /// <summary>Marsaglia's polar method.</summary>
    public static double Normal(ref this Generator generator)
    {
        Point point = generator.InDisc();
        return point.X * Math.Sqrt(-2 * PortableMath.Log(point.SquaredRadius) / point.SquaredRadius);
    }

    public static double Cauchy(ref this Generator generator)
    {
        Point point = generator.InDisc();
        return point.X / point.Y;
    }

    public static double Exponential(ref this Generator generator) => -PortableMath.Log(generator.Uniform());

    public static double Laplace(ref this Generator generator) =>
        generator.Exponential() * (generator.Uniform() < 0.5 ? -1 : 1);

    /// <summary>Gamma with a shape below 1: Johnk's beta variate times an exponential.</summary>
    public static double SmallGamma(ref this Generator generator, double shape)
    {
        while (true)
        {
            double a = PortableMath.Exp(-generator.Exponential() / shape);
            double b = PortableMath.Exp(-generator.Exponential() / (1 - shape));
            if (a + b <= 1)
            {
                return generator.Exponential() * a / (a + b);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point InDisc(ref this Generator generator)
    {
        while (true)
        {
            double x = 2 * generator.Uniform() - 1;
            double y = 2 * generator.Uniform() - 1;
            if (x * x + y * y < 1)
            {
                return new Point(x, y, x * x + y * y);
            }
        }
    }

    private readonly record struct Point(double X, double Y, double SquaredRadius);
}
