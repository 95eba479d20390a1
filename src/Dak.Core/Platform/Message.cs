using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text;

namespace Dak.Core.Platform;

/// <summary>
/// A zero-terminated UTF-8 text, built from an interpolated string without touching the managed heap.
/// </summary>
[InterpolatedStringHandler]
internal struct Message
{
    private const int Capacity = 640;

    // First, so that a pointer to a message is a C string.
    private Bytes bytes;
    private int length;

    public Message(int literalLength, int formattedCount) => Clear();

    [UnscopedRef]
    public readonly ReadOnlySpan<byte> Utf8 => ((ReadOnlySpan<byte>)bytes)[..length];

    public static implicit operator Message(string text)
    {
        Message message = default;
        message.AppendLiteral(text);
        return message;
    }

    /// <summary>At most so many bytes of a text, cut between characters.</summary>
    public static ReadOnlySpan<byte> Start(ReadOnlySpan<byte> utf8, int most)
    {
        int end = Math.Min(utf8.Length, most);
        while (end > 0 && end < utf8.Length && (utf8[end] & 0xC0) == 0x80)
        {
            end--;
        }

        return utf8[..end];
    }

    public void Clear()
    {
        length = 0;
        bytes[0] = 0;
    }

    public void AppendLiteral(ReadOnlySpan<char> ascii)
    {
        foreach (char c in ascii)
        {
            Append((byte)c);
        }
    }

    public void AppendFormatted(string ascii) => AppendLiteral(ascii);

    /// <summary>Appends a caller's text, cut so that the rest of the message fits.</summary>
    public void AppendFormatted(ReadOnlySpan<byte> utf8)
    {
        foreach (byte b in Start(utf8, Capacity / 2))
        {
            Append(b);
        }
    }

    public void AppendFormatted(long value) => AppendNumber(value, default);

    public void AppendFormatted(double value, string? format = null) => AppendNumber(value, format);

    public override readonly string ToString() => Encoding.UTF8.GetString(Utf8);

    private void AppendNumber<T>(T value, ReadOnlySpan<char> format) where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int written, format, NumberFormatInfo.InvariantInfo);
        AppendLiteral(digits[..written]);
    }

    private void Append(byte b)
    {
        if (length < Capacity - 1)
        {
            bytes[length] = b;
            length++;
            bytes[length] = 0;
        }
    }

    [InlineArray(Capacity)]
    private struct Bytes
    {
        private byte first;
    }
}
