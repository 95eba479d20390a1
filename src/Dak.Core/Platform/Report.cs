namespace Dak.Core.Platform;

/// <summary>What a call leaves behind: its error, and a text for each warning bit.</summary>
internal struct Report
{
    public Message Error;
    public ErrorInfo ErrorInfo;
    public Warnings Warnings;
    public WarningTexts Texts;

    public static int Slot(Warnings warning) => BitOperations.TrailingZeroCount((long)warning);

    [InlineArray(Spellings.WarningKinds)]
    public struct WarningTexts
    {
        private Message first;
    }
}

/// <summary>
/// The facts of an error that a program may act on. Zeros, as before a thread's first call, mean none.
/// </summary>
[Exported("dak_error_info")]
internal struct ErrorInfo
{
    /// <summary>in the matrix that was passed, counting from 1; 0 if no one row is at fault</summary>
    public long Row;

    /// <summary>likewise</summary>
    public long Column;

    /// <summary>the errno of a DAK_FILE_ERROR; otherwise 0</summary>
    public long SystemError;
}
