namespace Dak;

/// <summary>How a call ended.</summary>
[Exported("dak_status", "DAK_")]
public enum Status
{
    /// <summary>The call succeeded.</summary>
    Ok = 0,
    /// <summary>An option or argument is out of range, or a pointer is null.</summary>
    InvalidArgument = 1,
    /// <summary>The data has the wrong shape or type.</summary>
    InvalidData = 2,
    /// <summary>The data has a missing value, and the policy is to raise.</summary>
    MissingValue = 3,
    /// <summary>A scale or threshold would be zero.</summary>
    Degenerate = 4,
    /// <summary>A documented limit was passed.</summary>
    LimitExceeded = 5,
    /// <summary>An allocation failed.</summary>
    OutOfMemory = 6,
    /// <summary>The progress callback asked to stop.</summary>
    Cancelled = 7,
    /// <summary>Saved state is damaged, of another kind or from a newer release.</summary>
    BadFormat = 8,
    /// <summary>A file could not be read or written.</summary>
    FileError = 9,
    /// <summary>Another thread is using the object.</summary>
    Busy = 10,
    /// <summary>A fault in the library.</summary>
    Internal = 11,
}

/// <summary>Reasons to doubt a result.</summary>
[Exported("dak_warning", "DAK_WARN_"), Flags]
public enum Warnings : long
{
    /// <summary>No doubt.</summary>
    None = 0,
    /// <summary>Neighbouring rows are more alike than chance allows.</summary>
    Autocorrelation = 1,
    /// <summary>The coordinates are too dependent for the HAC scale.</summary>
    DependentCoordinates = 2,
    /// <summary>The reference is too short for a reliable threshold.</summary>
    ShortReference = 4,
    /// <summary>The rows look like coordinates, not observations.</summary>
    Transposed = 8,
    /// <summary>One change does not explain the data.</summary>
    EmptyConfidenceSet = 16,
    /// <summary>There are too few permutations ever to reject.</summary>
    FewPermutations = 32,
    /// <summary>No change could be found in the data, or in a part, whatever it held.</summary>
    NoPower = 64,
    /// <summary>One or two rows dominate the null variance, and can hide a change.</summary>
    OutlyingRow = 128,
    /// <summary>An accumulator's sums cannot allow for where its missing values lie.</summary>
    UnevenGaps = 256,
    /// <summary>An accumulator or a calibration overrules an option.</summary>
    IgnoredOption = 512,
}
