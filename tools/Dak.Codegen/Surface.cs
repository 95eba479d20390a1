namespace Dak.Codegen;

/// <summary>What the core shares with C, Python and R.</summary>
internal sealed record Surface(IReadOnlyList<Enumeration> Enumerations, IReadOnlyList<Layout> Layouts)
{
    /// <summary>The enums that C has too.</summary>
    public IEnumerable<Enumeration> Exported => Enumerations.Where(item => item.CName != null);

    public IEnumerable<Member> Warnings => Enumerations.Single(item => item.Name == "Warnings").Members;

    public IEnumerable<Member> Errors =>
        Enumerations.Single(item => item.Name == "Status").Members.Where(member => member.Value != 0);

    /// <summary>Those that the bindings pass by name.</summary>
    public IEnumerable<Field> Options =>
        Layouts.Single(layout => layout.CName == "dak_options").Fields.Where(option => !option.IsOnlyInC);
}

/// <param name="CName">Null if it is only spelled.</param>
internal sealed record Enumeration(
    string Name, string? CName, string Prefix, bool IsSpelled, IReadOnlyList<Member> Members)
{
    public string ShortName => Words.Short(CName ?? Words.Snake(Name));
}

internal sealed record Member(string Name, long Value, string Summary)
{
    public string Word => Words.Snake(Name);
}

internal sealed record Layout(string CName, IReadOnlyList<Declaration> Declarations)
{
    public string ShortName => Words.Short(CName);

    public IEnumerable<Field> Fields => Declarations.SelectMany(declaration => declaration.Fields);
}

/// <summary>Fields of one type that are declared together.</summary>
internal sealed record Declaration(IReadOnlyList<Field> Fields, string Summary);

internal enum Kind
{
    Whole,
    Maybe,
    Flag,
    Real,
    Text,
    Choice,
    Record,

    /// <summary>A word that only C gives a meaning.</summary>
    Opaque,
}

/// <summary>A field. Each is eight bytes wide, unless it holds a record in place.</summary>
/// <param name="Type">The C name of its enum or record, or its whole C type if it is opaque.</param>
/// <param name="Length">Null for a value in place. For an address, the fields whose product counts its values.</param>
internal sealed record Field(
    string Name, Kind Kind, string Type, IReadOnlyList<string>? Length, bool IsOnlyInC, bool StartsUnset);
