using System.Globalization;
using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Scan;
using Dak.Core.Views;

namespace Dak.Tests;

/// <summary>The parts of detect's views, each against its definition.</summary>
public class ViewTests
{
    private static readonly RankRules Rules = new(Ties.Midrank, NanPolicy.Omit);

    [Theory]
    [InlineData(12, 30)]
    [InlineData(300, 3)]
    public void ThePlainViewIsThePapersScan(int rows, int columns) => InCall(Noise(rows, columns, 0), (call, x) =>
    {
        PairSums sums = ColumnPass.Sum(call, x, Rules);
        ScanCurve curve = ScanCurve.Of(call, sums);
        RunGram gram = RunGram.Of(call, new SummedRun(sums, Run.All(rows)));
        PairScan scan = PairScan.Of(call, new PlainProducts(gram));
        for (int t = 2; t <= rows - 2; t++)
        {
            Assert.Equal(curve.ZAt(t), scan.Z[t], 1e-9);
            double[] products = new double[2];
            gram.OffDiagonal(t, products);
            Assert.Equal(-curve.Pairs.Centred(t, 1) * curve.Pairs.Unit / 2, products[1], 1e-12);
        }
    });

    [Theory]
    [InlineData(14, 2)]
    [InlineData(15, 4)]
    public void EachLaneHasItsViewsLargestZ(int rows, int margin) => InCall(Noise(rows, 9, 1), (call, x) =>
    {
        RunGram gram = RunGram.Of(call, new SummedRun(ColumnPass.Sum(call, x, Rules), Run.All(rows)));
        PairScan[] scans = [PairScan.Of(call, new PlainProducts(gram)), PairScan.Of(call, new Alignments(call, gram))];
        var splits = Splits.Within(rows, margin);
        var joint = new JointScan(call, [.. scans.Select(scan => new WeightedView(scan.Blocks, 1))], splits);
        for (int lane = 0; lane < scans.Length; lane++)
        {
            double largest = scans[lane].Z.Slice(splits.First, splits.Count).ToArray().Max();
            Assert.Equal(largest, joint.LargestZ([.. Enumerable.Range(0, rows)])[lane], 1e-9);
        }
    });

    [Theory]
    [InlineData(20, 20)]
    [InlineData(200, 3)]
    public void LeadingEigenpairsAreThoseOfTheMatrix(int rows, int rank) => InCall(Noise(4, 1, 0), (call, _) =>
    {
        double[,] factors = Noise(rows, rank, 2);
        var matrix = new Matrix(call.Scratch, rows, rows);
        double[,] dense = Build(rows, rows,
            (i, j) => matrix[i][j] = Enumerable.Range(0, rank).Sum(k => factors[i, k] * factors[j, k]));
        double[] expected = [.. MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfArray(dense).Evd().EigenValues
            .Select(value => value.Real).OrderDescending()];
        var leading = new LeadingEigenpairs(call, matrix, count: 5);
        for (int k = 0; k < 5; k++)
        {
            Assert.Equal(expected[k], leading.Values[k], 1e-8);
            Assert.Equal(expected[k], matrix.Form(leading.Directions[k], leading.Directions[k]), 1e-8);
        }
    });

    // Every choice of the rows before the split is counted.
    [Theory, Trait("Category", "Kernel")]
    [InlineData("1 2 3 4 5 6 7 8 9 10 11 12")]
    [InlineData("0 0 0 0 0 0 0 0 1 1 2 5")]
    [InlineData("-1 -1 0 0 0 0 0 0 0 0 1 1")]
    [InlineData("1 2 3 3 5 6 7 8 9 NaN NaN NaN")]
    public void TheColumnsBoundHoldsWithTiesAndGaps(string values)
    {
        double[] column = [.. values.Split().Select(value => double.Parse(value, CultureInfo.InvariantCulture))];
        int n = column.Length;
        List<double>[] pValues = [.. Enumerable.Range(0, n).Select(_ => new List<double>())];
        for (uint before = 1; before < (1 << n) - 1; before++)
        {
            double[] ordered = [.. column.Index().OrderBy(item => ~before >> item.Index & 1).Select(item => item.Item)];
            int split = System.Numerics.BitOperations.PopCount(before);
            InCall(Build(n, 1, (i, _) => ordered[i]), (call, x) =>
                pValues[split].Add(new ColumnScan(call, KeptColumns.Of(call, x, 1)).PValue(new Splits(split, split))));
        }

        Assert.All(pValues[1..], all => Assert.All(
            all.Distinct(), p => Assert.True(all.Count(other => other <= p) <= p * all.Count * (1 + 1e-6))));
    }

    [Fact]
    public void TheBoundIsExactWhereTheSidesDoNotOverlap() => InCall(Noise(4, 1, 0), (call, _) =>
    {
        double[] sums = [.. Enumerable.Range(0, 200).Select(t => t * (200 - t) / 2.0)];
        RankSumTail.ToSurprises(call, sums);
        Assert.All([3, 32, 197],
            t => Assert.Equal(MathNet.Numerics.SpecialFunctions.BinomialLn(200, t), sums[t], 1e-9));
    });

    [Theory, Trait("Category", "Kernel")]
    [InlineData(40)]
    [InlineData(150)]
    public void TheChoiceAmongChoicesIsThatOfTheWhole(int rows)
    {
        const int total = 2500;
        double[,] x = Noise(rows, total, 3, (i, k, noise) => Math.Round(noise) + (k == 2222 && i > rows / 2 ? 2 : 0));
        long[] Choose(long[] among)
        {
            long[] chosen = [];
            InCall(Build(rows, among.Length, (i, k) => x[i, among[k]]), (call, part) =>
                chosen = [.. ColumnChoice.Of(call, part, total).Span.ToArray().Select(place => among[place])]);
            return chosen;
        }

        long[] all = [.. Enumerable.Range(0, total).Select(column => (long)column)], whole = Choose(all);
        Assert.Contains(2222, whole);
        Assert.Equal(whole, Choose([.. all.Chunk(700).SelectMany(Choose)]));
    }
}
