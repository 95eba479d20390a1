namespace Dak;

/// <summary>A refused call. The message names the cause and the way out.</summary>
public sealed class DakException : Exception
{
    internal DakException(Status status, string message) : base(message) => Status = status;

    /// <summary>The kind of error.</summary>
    public Status Status { get; }
}
