using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Seasons;
using Dak.Core.Selection;

namespace Dak.Core.Detection;

/// <summary>What is asked of a table.</summary>
/// <param name="Coverage">Of the model's intervals.</param>
/// <param name="Times">Of its rows, in their usual step.</param>
/// <param name="Known">Locations to test, in order. If there are any, no others are reported.</param>
/// <param name="Count">The number of changes to give, whatever their p-values.</param>
internal readonly record struct Inquiry(
    Serial Serial, double Alpha, double Coverage, Block<double> Times, SeasonChoice Seasons, Block<long> Known,
    int? Count, int MinSize)
{
    public int Rows => (int)Times.Length;

    /// <summary>A level above the penalties' own lowers them by this. A stricter one only leaves changes out.</summary>
    public double Leniency => Math.Max(0, PortableMath.Log(Alpha / Penalties.Level));
}
