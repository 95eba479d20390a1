using System.Text.RegularExpressions;

namespace Dak.Codegen;

/// <summary>Spelling and layout of generated text.</summary>
internal static partial class Words
{
    public const string Notice = "Written by `make generate` from the declarations in Dak.Core. Do not edit.";

    private const int Columns = 120;

    /// <summary>PValue becomes p_value.</summary>
    public static string Snake(string name) => Capital().Replace(name, "_$0").ToLowerInvariant();

    /// <summary>two_sample becomes TwoSample.</summary>
    public static string Pascal(string name) =>
        string.Concat(name.Split('_').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    /// <summary>dak_scan_result becomes scan.</summary>
    public static string Short(string cName) => Affixes().Replace(cName, "");

    public static string Quoted(string word) => $"\"{word}\"";

    public static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));

    /// <summary>Items with commas between them, on as few lines as hold them.</summary>
    public static string Wrap(IEnumerable<string> items, string indent, int room = Columns)
    {
        List<string> lines = [];
        foreach (string item in items)
        {
            if (lines.Count > 0 && lines[^1].Length + item.Length + ", ,".Length <= room)
            {
                lines[^1] += $", {item}";
            }
            else
            {
                lines.Add(indent + item);
            }
        }

        return string.Join(",\n", lines);
    }

    /// <summary>Replaces the lines between a line that begins generated text and one that ends it.</summary>
    public static string ReplaceRegion(string text, string region) => ReplaceOne(
        text, @"(?<=Begin of generated text[^\n]*\n).*?(?=^[^\n]*End of generated text)", region);

    public static string ReplaceOne(string text, string pattern, string replacement)
    {
        var regex = new Regex(pattern, RegexOptions.Singleline | RegexOptions.Multiline);
        if (regex.Count(text) != 1)
        {
            throw new InvalidDataException($"the file must have exactly one place that matches {pattern}");
        }

        return regex.Replace(text, _ => replacement);
    }

    [GeneratedRegex("(?<!^)[A-Z]")]
    private static partial Regex Capital();

    [GeneratedRegex("^dak_|_result$")]
    private static partial Regex Affixes();
}
