using Dak.Core.Adaptive;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = Dak.Core.Numerics.Matrix;

namespace Dak.Tests;

/// <summary>The algebra of the adaptive monitor's noise, against its textbook form.</summary>
public class DriftTests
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
    public void ANonNegativeFitMeetsTheConditionsOfAnOptimum() => Assert.All(Enumerable.Range(0, 50), seed =>
    {
        Matrix<double> x = CreateMatrix.DenseOfArray(Noise(12, 6, seed, (_, _, noise) => noise + 1));
        x = x.NormalizeColumns(2);
        Matrix<double> products = x.TransposeThisAndMultiply(x);
        Vector<double> y = CreateVector.Dense(Noise(12, 1, 100 + seed, (_, _, noise) => noise + 1).Flat());
        double[] fit = new double[6];
        NonNegativeFit.Solve(products.ToRowMajorArray(), (y * x).ToArray(), fit);
        Vector<double> slopes = y * x - products * CreateVector.Dense(fit);
        Assert.All(fit.Zip(slopes), pair =>
            Assert.True(pair.First > 0 ? Math.Abs(pair.Second) < 1e-7 : pair.First == 0 && pair.Second < 1e-7));
    });

    [Fact]
    public void TheCosinesMakeTheMovesOfARandomWalkIndependent() => Managed.Perform(null, (call, _) =>
    {
        var basis = new CosineBasis(call, 11);
        Matrix<double> waves = Dense(basis.Waves), walk = CreateMatrix.Dense<double>(11, 11, (i, j) => Math.Min(i, j));
        double[] spectrum = basis.Spectra[basis.Spectra.Count - 2].ToArray();
        Close(CreateMatrix.DenseIdentity<double>(10).Enumerate(), (waves * waves.Transpose()).Enumerate());
        Close(CreateMatrix.DenseOfDiagonalArray(spectrum).Enumerate(), (waves * walk * waves.Transpose()).Enumerate());
    });

    [Fact]
    public void ARegressionIsGeneralizedLeastSquares() => Managed.Perform(null, (call, _) =>
    {
        var basis = new CosineBasis(call, 21);
        var effects = new Matrix(call.Scratch, 2, 20);
        basis.Steps[6].CopyTo(effects[0]);
        basis.Steps[15].CopyTo(effects[1]);
        double[] series = Noise(20, 1, 0).Flat(), spectrum = basis.Spectra[4].ToArray();
        var fit = Regression.Of(call, new SeriesGram(call.Scratch.Copy<double>(series)), effects, spectrum);

        Matrix<double> whitening = CreateMatrix.DenseOfDiagonalArray([.. spectrum.Select(f => 1 / Math.Sqrt(f))]);
        Matrix<double> x = whitening * Dense(effects).Transpose();
        Vector<double> y = whitening * CreateVector.Dense(series), residual = y - x * x.Solve(y);
        double logDeterminants = spectrum.Sum(Math.Log) + Math.Log(x.TransposeThisAndMultiply(x).Determinant());
        Close(residual.PointwisePower(2), fit.Power.Span.ToArray());
        Close([logDeterminants + residual * residual, y * y - residual * residual, 18],
            [fit.Deviance, fit.Ratios[0] + fit.Ratios[1], fit.Freedom.Span.ToArray().Sum()]);
    });

    [Fact]
    public void TheNoiseFitRecoversAMixtureOfItsSpectra() => Managed.Perform(null, (call, _) =>
    {
        var basis = new CosineBasis(call, 60);
        double[] spectrum = new double[59];
        basis.Spectra.Combine([0, 0.5, 0, 0, 0.2, 0, 0, 0.01, 0], spectrum);
        var gram = new SeriesGram(call.Scratch.Copy<double>([.. spectrum.Select(Math.Sqrt)]));
        Regression fit = NoiseFit.Of(call, gram, basis, new Matrix(call.Scratch, 0, 59), start: []);
        Close(spectrum.Select(f => Math.Log(f)), fit.Spectrum.Span.ToArray().Select(f => Math.Log(f)), 1e-3);
    });

    private static Matrix<double> Dense(Matrix vectors) =>
        CreateMatrix.Dense<double>(vectors.Count, vectors.Length, (i, k) => vectors[i][k]);

    /// <summary>Of a single series y, for which G = y y'.</summary>
    private readonly struct SeriesGram(Block<double> coefficients) : IGram
    {
        public long Columns => 1;

        public double Diagonal(int frequency) => Arithmetic.Square(coefficients[frequency]);

        public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
        {
            result.Clear();
            Vectors.Add(result, Vectors.Dot(coefficients.Span, vector), coefficients.Span);
        }
    }
}
