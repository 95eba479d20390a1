using Dak.Core.Numerics;
using MathNet.Numerics;

namespace Dak.Tests;

/// <summary>Tail probabilities, against their textbook forms.</summary>
public class TailTests
{
    [Fact]
    public void TheCosineAndTheNormalTailAreAccurate()
    {
        double[] grid = Generate.LinearSpaced(1001, -30, 30);
        Close(grid.Select(x => double.CosPi(x)), grid.Select(PortableMath.CosPi), 1e-14);
        Close(grid.Select(z => -Math.Log(SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2)),
            grid.Select(PortableMath.NormalSurprise), 1e-9);
    }

    [Fact]
    public void ANormalScoreInvertsItsSurprise()
    {
        double[] grid = Generate.LinearSpaced(200, -3, 30);
        Close(grid, grid.Select(z => PortableMath.NormalScore(PortableMath.NormalSurprise(z))), 5e-3);
    }
}
