namespace Dak.Codegen;

/// <summary>The core's own lists of names. Reflection would allocate.</summary>
internal static class CoreOutput
{
    public static string Spellings(Surface surface) => $$"""
        // {{Words.Notice}}
        namespace Dak;

        /// <summary>The words for each enum's members, in order, as errors list them.</summary>
        internal static class Spellings
        {
            public const int WarningKinds = {{surface.Warnings.Count()}};
        {{string.Concat(surface.Enumerations.Where(item => item.IsSpelled).Select(Constant))}}}

        """;

    // The default has no word: it is what leaving the option out gives.
    private static string Constant(Enumeration item)
    {
        IEnumerable<string> words = item.Members.Where(member => member.Name != "Default").Select(m => $"'{m.Word}'");
        string[] lines = Words.Wrap(words, indent: "", room: 100).Split('\n');
        return $"\n    public const string {item.Name} =\n        \"{string.Join(" \"\n        + \"", lines)}\";\n";
    }
}
