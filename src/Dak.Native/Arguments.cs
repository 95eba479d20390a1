using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Platform;

namespace Dak.Native;

/// <summary>C's arguments as the core takes them.</summary>
internal static unsafe class Arguments
{
    /// <summary>A null matrix becomes one with null data, which the core refuses by name.</summary>
    public static MatrixView View(MatrixLayout* x) => x == null
        ? new MatrixView(null, ElementType.Float64, 1, 1, 0, 0)
        : new MatrixView((void*)x->Data, x->Type, x->Rows, x->Columns, x->RowStride, x->ColumnStride);

    /// <summary>A null text is empty.</summary>
    public static Block<byte> Utf8(byte* text) =>
        new(text, MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text).Length);
}
