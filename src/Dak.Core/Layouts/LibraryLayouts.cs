using Dak.Core.Data;

namespace Dak.Core.Layouts;

[Exported("dak_build")]
internal struct BuildLayout
{
    public Text Version;

    /// <summary>"avx512", "avx2" or "baseline"</summary>
    public Text VectorBuild;

    public long VectorBits;

    /// <summary>the default cap</summary>
    public long Threads;
}

/// <summary>This layout is final.</summary>
[Exported("dak_matrix")]
internal struct MatrixLayout
{
    [OnlyInC("const void *")]
    public nint Data;

    public ElementType Type;
    public long Rows, Columns;
    public long RowStride, ColumnStride;
}

[Exported("dak_array")]
internal struct ArrayLayout
{
    public long Rows, Columns;

    [Length(nameof(Rows), nameof(Columns))]
    public Address<double> Values;
}

[Exported("dak_bytes")]
internal struct BytesLayout
{
    [OnlyInC("const uint8_t *")]
    public Address<byte> Data;

    public long Size;
}
