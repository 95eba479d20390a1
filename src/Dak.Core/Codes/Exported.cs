namespace Dak;

/// <summary>
/// Marks a struct or an enum that C, Python and R share. It is written here alone: <c>make generate</c> gives it to
/// dak.h and the bindings, with its members' names in snake case and their summaries as comments.
/// </summary>
/// <param name="name">The type's name in C.</param>
/// <param name="prefix">What the names of an enum's members begin with in C.</param>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Enum)]
internal sealed class ExportedAttribute(string name, string prefix = "") : Attribute
{
    public string Name => name;

    public string Prefix => prefix;
}

/// <summary>Marks an enum whose members callers give by name. <c>make generate</c> lists them in Spellings.</summary>
[AttributeUsage(AttributeTargets.Enum)]
internal sealed class SpelledAttribute : Attribute;
