namespace Dak.Tests;

/// <summary>What detect says of clear changes of each kind.</summary>
public class KindTests
{
    private static readonly DakOptions Strict = new() { NanPolicy = NanPolicy.Omit, Alpha = 0.005 };

    [Theory]
    [InlineData(200, false, null)]
    [InlineData(200, false, 4)]
    [InlineData(200, true, null)]
    [InlineData(2500, false, null)]
    public void ChangesOfFourKindsInOneSeriesAreToldApart(int columns, bool withOutage, int? count)
    {
        double[,] whole = FourKinds(columns);
        double[,] x = Build(150, columns, (i, k) => withOutage && i >= 75 && k >= 160 ? double.NaN : whole[i, k]);
        IReadOnlyList<Change> changes = ChangePoints.Detect(x, Strict with { NChanges = count }).Changes;
        Assert.Equal([30, 60, 90, 120], changes.Select(change => change.Location));
        Assert.Equal([ChangeKind.Level, ChangeKind.Spread, ChangeKind.FewColumns, ChangeKind.Dependence],
            changes.Select(change => change.Kind));
        Assert.Equal([5], changes[2].Columns);
    }

    [Fact]
    public void AChangeOfSpreadNamesTheColumnsThatSpread()
    {
        double[,] x = Noise(80, 60, 0, (i, k, noise) => noise * (i >= 30 && k >= 40 ? 10 : 1));
        Change change = Assert.Single(ChangePoints.Detect(x, Strict).Changes);
        Assert.Equal((30, ChangeKind.Spread), (change.Location, change.Kind));
        Assert.All(change.Columns, column => Assert.InRange(column, 40, 59));
    }

    [Fact]
    public void ACorrelationThatTurnsRoundNamesItsColumnsAndItsSize()
    {
        double[,] shared = Noise(400, 1, 1);
        double[,] x = Noise(400, 4, 0, (i, k, noise) => k switch
        {
            1 => shared[i, 0],
            3 => (i < 200 ? 0.9 : -0.9) * shared[i, 0] + Math.Sqrt(0.19) * noise,
            _ => noise,
        });
        Change change = Assert.Single(ChangePoints.Detect(x, Strict).Changes);
        Assert.Equal(ChangeKind.Dependence, change.Kind);
        Assert.InRange(200, change.Low, change.High);
        Assert.Equal([1, 3], change.Columns.Order());

        // The root mean square of 1.8, 0 and 0 is over 1.
        Assert.Equal(1, change.Size, 0.05);
    }

    [Fact]
    public void ValuesPlaceAHugeStepThatRanksCannot()
    {
        double[,] x = Noise(40, 100, 0, (i, k, noise) => k != 7 ? noise : i == 14 ? 4 : noise + (i >= 15 ? 14 : 0));
        Change change = Assert.Single(ChangePoints.Detect(x, Strict).Changes);
        Assert.Equal((15, ChangeKind.FewColumns, 7), (change.Location, change.Kind, Assert.Single(change.Columns)));
    }

    [Theory]
    [InlineData(200, 1, 50)]
    [InlineData(1001, 300, 0.8)]
    public void AChangeInTheLastThreeRowsIsFound(int rows, int columns, double shift)
    {
        double[,] x = Noise(rows, columns, 0, (i, _, noise) => noise + (i >= rows - 3 ? shift : 0));
        Assert.Equal([rows - 3], ChangePoints.Detect(x, new() { Alpha = 0.01 }).Locations);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(200)]
    public void ATrendInTwoOfManyColumnsIsNoChange(int rows) => Assert.InRange(Tally(20, seed => ChangePoints.Detect(
        Noise(rows, 50, seed, (i, k, noise) => noise + (k < 2 ? 5.0 * i / rows : 0))).Changes.Count > 0), 0, 4);

    [Fact]
    public void DependentRowsShowOneColumnAndAWiderSpread()
    {
        DetectResult one =
            ChangePoints.Detect(Remembering(200, 100, (i, k, x) => x + (k == 9 && i >= 70 ? 10 : 0)), Strict);
        Change change = Assert.Single(one.Changes);
        Assert.Equal((Serial.Dependent, 70, 9), (one.Serial, change.Location, change.Columns[0]));
        change = Assert.Single(ChangePoints.Detect(Remembering(200, 100, (i, _, x) => i < 70 ? x : 3 * x)).Changes);
        Assert.Equal(ChangeKind.Spread, change.Kind);
        Assert.InRange(change.Location, 69, 71);
    }

    [Fact]
    public void SignsAndTheOrderOfColumnsChangeNothing()
    {
        double[,] x = Planning.Simulate("same_marginals", 40, 200, 15);
        Change given = Assert.Single(ChangePoints.Detect(x, Strict).Changes);
        double[,] turned = Build(40, 200, (i, k) => x[i, 199 - k] * (k % 3 == 0 ? -1 : 1));
        Change other = Assert.Single(ChangePoints.Detect(turned, Strict).Changes);
        Assert.Equal((given.Location, given.PValue, given.Kind), (other.Location, other.PValue, other.Kind));
        Assert.Equal(given.Columns, other.Columns.Select(column => 199 - column));
    }
}
