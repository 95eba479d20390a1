using System.Buffers.Binary;
using Dak.Core.Platform;

namespace Dak.Core.Storage;

/// <summary>
/// A cursor over the little-endian 64-bit words inside an <see cref="Envelope"/>. Past the end it writes nothing, reads
/// zeros and has a negative remainder. The default has no words.
/// </summary>
internal unsafe struct Payload(Block<byte> envelope, uint version)
{
    private const long CanonicalNaN = 0x7FF8_0000_0000_0000;

    private byte* next = envelope.Data + Envelope.HeaderBytes;

    public readonly Block<byte> Bytes => envelope;

    public readonly uint Version => version;

    public long Remaining { get; private set; } =
        (envelope.Length - Envelope.HeaderBytes - Envelope.ChecksumBytes) / sizeof(long);

    /// <summary>The words that a <see cref="Counter"/> has been given.</summary>
    public readonly long Counted => -Remaining;

    /// <summary>One without room, which only counts what is written.</summary>
    public static Payload Counter(uint version) => new(default, version) { Remaining = 0 };

    public void Write(long value) => BinaryPrimitives.TryWriteInt64LittleEndian(Take(), value);

    public void Write(double value) =>
        Write(double.IsNaN(value) ? CanonicalNaN : BitConverter.DoubleToInt64Bits(value));

    public void Write(scoped ReadOnlySpan<long> values)
    {
        foreach (long value in values)
        {
            Write(value);
        }
    }

    public void Write(scoped ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Write(value);
        }
    }

    /// <summary>So many values, or NaN if there are none.</summary>
    public void Write(Block<double> values, long count)
    {
        long room = Math.Clamp(Remaining, 0, count);
        for (long k = 0; k < room; k++)
        {
            Write(values.Length == 0 ? double.NaN : values[k]);
        }

        Remaining -= count - room;
    }

    /// <summary>Its length in bytes, and then those, padded with zeros to whole words.</summary>
    public void WriteText(ReadOnlySpan<byte> utf8)
    {
        Write(utf8.Length);
        utf8.TryCopyTo(Skip(WordsOf(utf8.Length)).Span);
    }

    public Block<byte> ReadText()
    {
        long length = ReadInteger();
        Block<byte> words = Skip(length is >= 0 and <= int.MaxValue ? WordsOf(length) : Math.Abs(Remaining) + 1);
        return words.Length == 0 ? default : words.Part(0, length);
    }

    /// <summary>Returns the words that it passes, or none if they reach past the end.</summary>
    public Block<byte> Skip(long words)
    {
        Remaining = Math.Max(Remaining - words, long.MinValue / 4);
        if (Remaining < 0)
        {
            return default;
        }

        var passed = new Block<byte>(next, words * sizeof(long));
        next += passed.Length;
        return passed;
    }

    public void Read(scoped Span<long> values)
    {
        foreach (ref long value in values)
        {
            value = ReadInteger();
        }
    }

    public void Read(scoped Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = ReadReal();
        }
    }

    public long ReadInteger() => BinaryPrimitives.TryReadInt64LittleEndian(Take(), out long value) ? value : 0;

    public double ReadReal() => BitConverter.Int64BitsToDouble(ReadInteger());

    private static long WordsOf(long bytes) => (bytes + sizeof(long) - 1) / sizeof(long);

    private Span<byte> Take() => Skip(1).Span;
}
