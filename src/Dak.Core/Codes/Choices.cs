namespace Dak;

/// <summary>How equal values in a column are treated.</summary>
[Exported("dak_ties", "DAK_TIES_"), Spelled]
public enum Ties : long
{
    /// <summary>They share their mean rank.</summary>
    Midrank = 0,
    /// <summary>The paper's literal kernel: only anchors strictly between two values count.</summary>
    Strict = 1,
}

/// <summary>What a missing value does.</summary>
[Exported("dak_nan_policy", "DAK_NAN_"), Spelled]
public enum NanPolicy : long
{
    /// <summary>It is an error.</summary>
    Raise = 0,
    /// <summary>Each column uses the rows in which it was observed.</summary>
    Omit = 1,
}

/// <summary>How a test or a monitor gets its null law.</summary>
[Exported("dak_method", "DAK_METHOD_"), Spelled]
public enum Method : long
{
    /// <summary>Permutation for a test, resample for a calibration.</summary>
    Default = 0,
    /// <summary>Random orders of the rows.</summary>
    Permutation = 1,
    /// <summary>The Gaussian limit, with the paper's long-run variance over columns.</summary>
    Hac = 2,
    /// <summary>The Gaussian limit, with the exact permutation variance.</summary>
    Whitened = 3,
    /// <summary>A stream replayed from random reference rows.</summary>
    Resample = 4,
    /// <summary>The reference's windows in their own order.</summary>
    Empirical = 5,
    /// <summary>A monitor that learns the stream's ordinary movement as it goes.</summary>
    Adaptive = 6,
}

/// <summary>Whether rows depend on those before them.</summary>
[Exported("dak_serial", "DAK_SERIAL_"), Spelled]
public enum Serial : long
{
    /// <summary>The data decides.</summary>
    Auto = 0,
    /// <summary>They do not, and p-values come from permutations.</summary>
    Independent = 1,
    /// <summary>They may, and p-values are approximate, against fitted noise.</summary>
    Dependent = 2,
}

/// <summary>What changed. Later releases may add kinds.</summary>
[Exported("dak_kind", "DAK_KIND_")]
public enum ChangeKind : long
{
    /// <summary>The columns' distributions, in no one way.</summary>
    Distribution = 0,
    /// <summary>The columns moved up or down.</summary>
    Level = 1,
    /// <summary>The columns spread out or drew in.</summary>
    Spread = 2,
    /// <summary>How the columns move together.</summary>
    Dependence = 3,
    /// <summary>Up to five of many columns changed, and the others did not.</summary>
    FewColumns = 4,
    /// <summary>The trend turned.</summary>
    Slope = 5,
    /// <summary>The columns moved up or down over several rows.</summary>
    Ramp = 6,
    /// <summary>A monitor's sensor keeps repeating one value.</summary>
    Frozen = 7,
    /// <summary>A monitor's sensor has stopped giving values.</summary>
    Missing = 8,
}
