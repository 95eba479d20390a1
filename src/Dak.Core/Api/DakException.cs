using Dak.Core.Platform;

namespace Dak;

/// <summary>A refused call. The message names the cause and the way out.</summary>
public sealed class DakException : Exception
{
    internal DakException(Status status, string message, ErrorInfo info = default) : base(message)
    {
        Status = status;
        Row = info.Row == 0 ? null : info.Row - 1;
        Column = info.Column == 0 ? null : info.Column - 1;
    }

    /// <summary>The kind of error.</summary>
    public Status Status { get; }

    /// <summary>The row at fault in the data that was passed, from 0, if one is.</summary>
    public long? Row { get; }

    /// <summary>The column at fault in the data that was passed, from 0, if one is.</summary>
    public long? Column { get; }
}
