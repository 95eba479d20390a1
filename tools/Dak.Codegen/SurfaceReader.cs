using System.Globalization;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dak.Codegen;

/// <summary>Reads the marked structs and enums from the core's syntax, so the core need not compile yet.</summary>
internal sealed class SurfaceReader(IReadOnlyList<BaseTypeDeclarationSyntax> exported)
{
    private static readonly Dictionary<string, Kind> Simple = new()
    {
        ["long"] = Kind.Whole,
        ["Optional"] = Kind.Maybe,
        ["Flag"] = Kind.Flag,
        ["double"] = Kind.Real,
        ["Text"] = Kind.Text,
    };

    public static Surface Read(Dictionary<string, string> sources)
    {
        BaseTypeDeclarationSyntax[] types =
        [
            .. sources.OrderBy(source => source.Key, StringComparer.Ordinal)
                .SelectMany(source => CSharpSyntaxTree.ParseText(source.Value).GetRoot().DescendantNodes())
                .OfType<BaseTypeDeclarationSyntax>()
                .Where(type => Mark(type, "Exported") != null || Mark(type, "Spelled") != null),
        ];
        var reader = new SurfaceReader([.. types.Where(type => Mark(type, "Exported") != null)]);
        return new Surface(
            [.. types.OfType<EnumDeclarationSyntax>().Select(ReadEnumeration)],
            [.. types.OfType<StructDeclarationSyntax>().Select(reader.ReadLayout)]);
    }

    // The arguments of an attribute, as strings or as names, or null if the declaration lacks it.
    private static string[]? Mark(MemberDeclarationSyntax declaration, string name)
    {
        AttributeSyntax? attribute = declaration.AttributeLists
            .SelectMany(list => list.Attributes)
            .SingleOrDefault(item => item.Name.ToString() == name);
        if (attribute == null)
        {
            return null;
        }

        return [.. attribute.ArgumentList?.Arguments.Select(ValueOf) ?? []];
    }

    private static string ValueOf(AttributeArgumentSyntax argument) => argument.Expression switch
    {
        InvocationExpressionSyntax nameOf => Words.Snake(nameOf.ArgumentList.Arguments[0].ToString()),
        ExpressionSyntax literal => literal.GetFirstToken().ValueText,
    };

    private static string Summary(SyntaxNode declaration)
    {
        string comment = string.Concat(declaration.GetLeadingTrivia()
            .Where(trivia => trivia.IsKind(SyntaxKind.SingleLineDocumentationCommentTrivia))
            .Select(trivia => trivia.ToFullString().Replace("///", "", StringComparison.Ordinal)));
        string text = XElement.Parse($"<doc>{comment}</doc>").Element("summary")?.Value ?? "";
        return string.Join(' ', text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
    }

    private static Enumeration ReadEnumeration(EnumDeclarationSyntax type)
    {
        static Member ReadMember(EnumMemberDeclarationSyntax member, int place) => new(
            member.Identifier.Text,
            member.EqualsValue is { } given ? long.Parse(given.Value.ToString(), CultureInfo.InvariantCulture) : place,
            Summary(member));

        string[]? names = Mark(type, "Exported");
        Member[] members = [.. type.Members.Select(ReadMember).Where(member => member.Name != "None")];
        bool isSpelled = Mark(type, "Spelled") != null;
        return new Enumeration(type.Identifier.Text, names?[0], names?[1] ?? "", isSpelled, members);
    }

    private Layout ReadLayout(StructDeclarationSyntax type) => new(
        Mark(type, "Exported")![0],
        [
            .. type.Members.OfType<FieldDeclarationSyntax>()
                .Where(field => !field.Modifiers.Any(SyntaxKind.ConstKeyword))
                .Select(ReadDeclaration),
        ]);

    private Declaration ReadDeclaration(FieldDeclarationSyntax declaration)
    {
        TypeSyntax type = declaration.Declaration.Type;
        string[]? length = null;
        if (type is GenericNameSyntax { Identifier.Text: "Address" } address)
        {
            type = address.TypeArgumentList.Arguments[0];
            length = Mark(declaration, "Length") ?? [];
        }

        string[]? onlyInC = Mark(declaration, "OnlyInC");
        (Kind kind, string cType) = onlyInC is [string given] ? (Kind.Opaque, given) : Classify(type.ToString());
        Field ReadField(VariableDeclaratorSyntax variable) => new(
            Words.Snake(variable.Identifier.Text),
            kind,
            cType,
            kind == Kind.Opaque ? null : length,
            IsOnlyInC: onlyInC != null,
            StartsUnset: variable.Initializer?.Value.GetLastToken().Text == "Unset");

        return new Declaration([.. declaration.Declaration.Variables.Select(ReadField)], Summary(declaration));
    }

    private (Kind Kind, string CType) Classify(string type)
    {
        if (Simple.TryGetValue(type, out Kind kind))
        {
            return (kind, "");
        }

        return exported.SingleOrDefault(item => item.Identifier.Text == type) switch
        {
            StructDeclarationSyntax record => (Kind.Record, Mark(record, "Exported")![0]),
            EnumDeclarationSyntax choice when choice.BaseList?.Types.ToString() == "long" =>
                (Kind.Choice, Mark(choice, "Exported")![0]),
            _ => throw new InvalidDataException(
                $"a layout cannot hold a {type}; use {string.Join(", ", Simple.Keys)}, an exported struct, an "
                + "exported enum of longs, or an Address of one"),
        };
    }
}
