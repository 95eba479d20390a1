namespace Dak.Core.Kernels;

/// <summary>How columns become ranks, and the most threads that may do it.</summary>
internal readonly record struct RankRules(Ties Ties, NanPolicy NanPolicy, long? Threads = null);
