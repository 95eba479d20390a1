namespace Dak.Core;

/// <summary>Draws from the laws of the examples, using no function of the C library.</summary>
internal static class Variates
{
    /// <summary>Marsaglia's polar method.</summary>
    public static double Normal(ref this Generator generator)
    {
        (double x, _, double radius) = generator.InDisc();
        return x * Math.Sqrt(-2 * PortableMath.Log(radius) / radius);
    }

    public static double Cauchy(ref this Generator generator)
    {
        (double x, double y, _) = generator.InDisc();
        return x / y;
    }

    public static double Exponential(ref this Generator generator) => -PortableMath.Log(generator.Uniform());

    public static double Laplace(ref this Generator generator) => generator.Exponential() * (generator.Uniform() < 0.5 ? -1 : 1);

    /// <summary>Gamma with a shape below 1: Johnk's beta variate times an exponential.</summary>
    public static double SmallGamma(ref this Generator generator, double shape)
    {
        while (true)
        {
            double a = PortableMath.Exp(-generator.Exponential() / shape), b = PortableMath.Exp(-generator.Exponential() / (1 - shape));
            if (a + b <= 1)
            {
                return generator.Exponential() * a / (a + b);
            }
        }
    }

    private static (double X, double Y, double SquaredRadius) InDisc(ref this Generator generator)
    {
        while (true)
        {
            double x = 2 * generator.Uniform() - 1, y = 2 * generator.Uniform() - 1;
            if (x * x + y * y < 1)
            {
                return (x, y, x * x + y * y);
            }
        }
    }
}
