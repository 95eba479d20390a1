using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Inference;

/// <summary>A test of whether a run of rows holds a change. Searches and confidence sets work with any.</summary>
internal interface IRunTest
{
    /// <summary>A run that is too short to test is not rejected.</summary>
    bool Rejects(Call call, Run run, double level);
}
