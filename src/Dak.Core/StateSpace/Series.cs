using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.StateSpace;

/// <summary>
/// What the model is fitted to: one column, or several that share their noise and their changes. Every row is observed,
/// so a gap is a longer step in time. First differences have a variance of about 1.
/// </summary>
/// <param name="Values">A vector for each row.</param>
/// <param name="Times">They rise, mostly by 1.</param>
/// <param name="Variances">Of each row's noise, relative to the others'.</param>
/// <param name="IsStuck">Rows that repeat a value for so long that they have no noise.</param>
/// <param name="Freedom">How many independent columns it amounts to.</param>
/// <param name="LeastVariance">Rounding leaves innovations at least this much.</param>
/// <param name="Resolution">The square of a small first difference that is not zero.</param>
internal readonly record struct Series(
    Matrix Values, Block<double> Times, Block<double> Variances, Block<bool> IsStuck, double Freedom,
    double LeastVariance, double Resolution)
{
    public int Rows => Values.Count;

    public int LiveRows => IsStuck.Span.Count(false);

    public int Columns => Values.Length;

    public double Duration => Times[Rows - 1] - Times[0] + 1;

    public Series In(Run run) => this with
    {
        Values = Values.Part(run.First, run.Rows),
        Times = Times.Part(run.First, run.Rows),
        Variances = Variances.Part(run.First, run.Rows),
        IsStuck = IsStuck.Part(run.First, run.Rows),
    };
}
