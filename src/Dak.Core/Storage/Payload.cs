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

    public void Write(long value) => BinaryPrimitives.TryWriteInt64LittleEndian(Take(), value);

    public void Write(double value) =>
        Write(double.IsNaN(value) ? CanonicalNaN : BitConverter.DoubleToInt64Bits(value));

    public void Write(ReadOnlySpan<long> values)
    {
        foreach (long value in values)
        {
            Write(value);
        }
    }

    public void Write(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Write(value);
        }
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

    private Span<byte> Take()
    {
        Remaining--;
        if (Remaining < 0)
        {
            return default;
        }

        var word = new Span<byte>(next, sizeof(long));
        next += sizeof(long);
        return word;
    }
}
