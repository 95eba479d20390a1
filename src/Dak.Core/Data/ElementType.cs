namespace Dak.Core.Data;

/// <summary>The types of a matrix's elements.</summary>
[Exported("dak_type", "DAK_")]
internal enum ElementType : long
{
    Float64 = 1,
    Float32 = 2,
    Int8 = 3,
    Uint8 = 4,
    Int16 = 5,
    Uint16 = 6,
    Int32 = 7,
    Uint32 = 8,
    Int64 = 9,
    Uint64 = 10,

    /// <summary>INT32_MIN is missing, as in R's integers and logicals</summary>
    Int32OrMissing = 11,
}
