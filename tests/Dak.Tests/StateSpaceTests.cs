using System.Numerics;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Selection;
using Dak.Core.StateSpace;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Matrix = Dak.Core.Numerics.Matrix;
using Model = Dak.Core.StateSpace.Noise;
using Series = Dak.Core.StateSpace.Series;

namespace Dak.Tests;

/// <summary>The filter and the smoother, against generalized least squares on the whole covariance matrix.</summary>
public class StateSpaceTests
{
    private const int Rows = 30;

    private static readonly double[] Times = [.. Enumerable.Range(0, Rows).Select(t => t + t / 7 * 2.0 + t / 20 * 0.5)];

    private static readonly Shock[] Shocks =
    [
        new(0, Shape.Slope, 0.2), new(5, Shape.Step, 9), new(11, Shape.Ramp, 0.7, Rows: 5), new(22, Shape.Slope, 0.1),
    ];

    private static readonly Model[] Noises =
    [
        Model.Of(white: 0), Model.Of(walk: 0), Model.Of(autoregression: 0, persistence: 0.9),
        Model.Of(white: 0, slopeWalk: -3),
            .. Enumerable.Range(0, 7).Select(k => Model.Of(0, -k, -2, k - 9, 0.2 * k + 0.1)),
    ];

    [Fact]
    [Trait("Category", "Kernel")]
    public void EachLaneHasTheRestrictedLikelihoodOfItsNoise() => Managed.Perform(null, (call, _) =>
    {
        var likelihoods = new Likelihood[Noises.Length];
        new KalmanFilter(call.Scratch, columns: 2).Evaluate(call, Sample(call), Shocks, Noises, likelihoods);

        // Differences do not depend on the unknown first level.
        Dense differences = CreateMatrix.Dense<double>(Rows - 1, Rows, (i, j) => j == i + 1 ? 1 : j == i ? -1 : 0);
        Dense y = differences * CreateMatrix.DenseOfArray(Noise(Rows, 2, 0));
        Close(Noises.Select(noise =>
        {
            Dense covariance = differences * Covariance(noise) * differences.Transpose();
            double variance = (y.Transpose() * covariance.Solve(y)).Trace() / 2 / (Rows - 1);
            return 1.5 / 2 * (covariance.Cholesky().DeterminantLn + (Rows - 1) * (Math.Log(variance) + 1));
        }), likelihoods.Select(likelihood => likelihood.Cost), 1e-7);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(7)]
    public void EveryShockIsScoredAsARegressorBesideTheOthers(int noise) => Managed.Perform(null, (call, _) =>
    {
        var penalties = new Penalties(Rows, Shape.Ramp, 0, 0, 0, call.Scratch.Take<bool>(Rows), Spacing: 1);
        var criterion = new PenalizedLikelihood(call, Sample(call), penalties);
        var scores = new ShockScores(call, criterion);
        scores.Given(call, Shocks, Noises[noise], fullVariance: 0.01);

        Dense inverse = Covariance(Noises[noise]).Inverse(), ones = CreateMatrix.Dense(Rows, 1, 1.0);
        inverse -= inverse * ones * (ones.Transpose() * inverse * ones).Inverse() * ones.Transpose() * inverse;
        double Gain(Shock shock)
        {
            var x = CreateVector.Dense(Rows, t => Effect(shock, t));
            double square = (x * inverse * CreateMatrix.DenseOfArray(Noise(Rows, 2, 0))).PointwisePower(2).Average();
            return PenalizedLikelihood.Gain(square / 0.01 / (x * inverse * x), 1.5);
        }

        int[] rows = [3, 8, 17, 18, 25];
        Close(rows.Select(t => Gain(new(t, Shape.Step, 0))), rows.Select(t => scores.GainAt(t, Shape.Step)), 1e-5);
        Close(rows.Select(t => Gain(new(t, Shape.Slope, 0))), rows.Select(t => scores.GainAt(t, Shape.Slope)), 1e-5);
        Close([Enumerable.Range(2, 3).Max(length => Gain(new(18, Shape.Ramp, 0, Rows: length)))],
            [scores.GainAt(18, Shape.Ramp)], 1e-5);
    });

    [Theory]
    [InlineData(0.0, 0.5)]
    [InlineData(0.9, 0.0)]
    [InlineData(-0.5, 0.0)]
    public void TheNoiseSearchRecoversWhatMadeTheSeries(double coefficient, double walk) =>
        Managed.Perform(null, (call, _) =>
    {
        const int n = 20_000;
        double[,] steps = Noise(n, 1, 1);
        double level = 0, ar = 0;
        double[] y = Noise(n, 1, 0, (i, _, v) => (level += walk * steps[i, 0]) + (ar = coefficient * ar + v)).Flat();
        Block<double> times = call.Scratch.Copy<double>(Generate.LinearRange(0, n - 1));
        var series = new Series(
            new Matrix(call.Scratch.Copy<double>(y), n, 1), times, call.Scratch.Copy<double>(Generate.Repeat(n, 1.0)),
            IsStuck: call.Scratch.Take<bool>(n), Freedom: 1, LeastVariance: 1e-6, Resolution: 0);
        var penalties = new Penalties(n, Shape.Step, 0, Penalties.UsualDrift, 0, call.Scratch.Take<bool>(n), 2);
        Model fitted = new PenalizedLikelihood(call, series, penalties).Refit(call, [], Model.Of(white: 0)).Noise;
        Assert.Equal(walk > 0, fitted.Wanders);
        Assert.Equal(walk > 0 ? Math.Log(walk * walk) : coefficient,
            walk > 0 ? fitted[Model.Walk] - fitted[Model.White] : fitted.Coefficient, walk > 0 ? 0.15 : 0.02);
    });

    [Fact]
    public void TheSpecialFunctionsAndTheTransformAreAccurate() => Managed.Perform(null, (call, _) =>
    {
        double[] grid = [0.5, 1.25, 7.9, 8, 132];
        Close(grid.Select(SpecialFunctions.GammaLn), grid.Select(PortableMath.LogGamma), 1e-8);
        Assert.All([1, 3, 50], freedom =>
            Assert.Equal(
                -Math.Log(0.001), PortableMath.ChiSquareSurprise(ChiSquared.InvCDF(freedom, 0.999), freedom), 0.15));

        Complex[] given = [.. Noise(64, 1, 0).Flat().Select(value => new Complex(value, 0))], transformed = [.. given];
        new Fourier(call, 64).Transform(call, transformed);
        Assert.All(transformed, (value, k) => Assert.Equal(0, Complex.Abs(value - given.Select((x, t) =>
            x * Complex.FromPolarCoordinates(1, 2 * Math.PI * k * t / 64)).Aggregate(Complex.Add)), 1e-11));
    });

    private static Series Sample(Call call) => new(
        new Matrix(call.Scratch.Copy<double>(Noise(Rows, 2, 0).Flat()), Rows, 2), call.Scratch.Copy<double>(Times),
        call.Scratch.Copy<double>(Generate.Repeat(Rows, 1.0)), IsStuck: call.Scratch.Take<bool>(Rows), Freedom: 1.5,
        LeastVariance: 1e-9, Resolution: 0);

    private static double Effect(Shock shock, int t) => shock.Shape == Shape.Slope
        ? Math.Max(0, Times[t] - Times[shock.At])
        : Math.Clamp(t - shock.At + 1, 0, shock.Rows);

    private static Dense Covariance(Model noise)
    {
        double[] variances = new double[Model.Components];
        noise.FillVariances(variances);
        double phi = noise.Coefficient;
        return CreateMatrix.Dense<double>(Rows, Rows, (i, j) =>
        {
            double early = Math.Min(Times[i], Times[j]), late = Math.Max(Times[i], Times[j]);
            return (i == j ? variances[Model.White] : 0)
                + variances[Model.Autoregression] / (1 - phi * phi) * Math.Pow(phi, late - early)
                + variances[Model.Walk] * early + variances[Model.SlopeWalk] * early * early * (3 * late - early) / 6
                + Shocks.Sum(shock => shock.Variance * Effect(shock, i) * Effect(shock, j));
        });
    }
}
