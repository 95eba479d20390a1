using System.Text.RegularExpressions;
using Dak.Codegen;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dak.Tests;

/// <summary>The rules of docs/architecture.md, against the core's source.</summary>
public partial class ArchitectureTests
{
    private const string GlobalUsings = "global using System; global using System.Collections.Generic; "
        + "global using System.IO; global using System.Linq; global using System.Numerics; "
        + "global using System.Runtime.CompilerServices; global using System.Runtime.InteropServices; "
        + "global using System.Threading; global using System.Threading.Tasks;";

    private static readonly Dictionary<string, string> Sources = Program.CoreSources(Root);

    // The page's table gives the order.
    private static readonly List<string> Layers =
    [
        .. LayerRow().Matches(File.ReadAllText(Path.Combine(Root, "docs/architecture.md")))
            .Select(row => row.Groups[1].Value),
    ];

    [Fact]
    public void ThePageListsEveryFolder() =>
        Assert.Equal(Sources.Keys.Select(Folder).Distinct().Order(), Layers.Order());

    [Fact]
    public void EachFolderHasItsNamespace() => Assert.All(Sources, source => Assert.Contains(
        Folder(source.Key) is "Codes" or "Api" ? "namespace Dak;" : $"namespace Dak.Core.{Folder(source.Key)};",
        source.Value,
        StringComparison.Ordinal));

    [Fact]
    public void NoFolderUsesOneAboveIt() => Assert.Empty(UpwardUses(Sources));

    [Theory]
    [InlineData("using Dak.Core.Layouts; class Stray { Options options; }", "Options")]
    [InlineData("class Stray { double x = Dak.Core.Checks.OptionValues.DefaultRunLength; }", "DefaultRunLength")]
    [InlineData("class Stray { Dak.DakOptions? options; }", "DakOptions")]
    public void AUseOfAHigherFolderIsNoticed(string code, string name) => Assert.Contains(
        $"src/Dak.Core/Scan/Stray.cs uses {name}", UpwardUses(new(Sources) { ["src/Dak.Core/Scan/Stray.cs"] = code }));

    [Fact]
    public void TheMathematicsWritesNoWarningAndRefusesNoArgument()
    {
        string[] speakers =
            [.. Sources.Where(source => Speaks().IsMatch(source.Value)).Select(item => Folder(item.Key))];
        Assert.Equal(["Checks", "Methods", "Platform", "Storage"], speakers.Distinct().Order());
    }

    [Fact]
    public void LayoutsHoldFieldsAlone()
    {
        StructDeclarationSyntax[] layouts =
        [
            .. Nodes<StructDeclarationSyntax>()
                .Where(type => type.AttributeLists.ToString().Contains("Exported", StringComparison.Ordinal)),
        ];
        Assert.NotEmpty(layouts);
        Assert.All(layouts.SelectMany(type => type.Members), member => Assert.IsType<FieldDeclarationSyntax>(member));
    }

    [Fact]
    public void ATupleIsAssignedToATupleOnlyToSwap()
    {
        AssignmentExpressionSyntax[] assignments =
        [
            .. Nodes<AssignmentExpressionSyntax>()
                .Where(assignment => assignment is { Left: TupleExpressionSyntax, Right: TupleExpressionSyntax }),
        ];
        static IEnumerable<string> Parts(ExpressionSyntax tuple) =>
            ((TupleExpressionSyntax)tuple).Arguments.Select(part => part.ToString());
        Assert.NotEmpty(assignments);
        Assert.All(assignments, swap => Assert.Equal(Parts(swap.Left).Reverse(), Parts(swap.Right)));
    }

    private static string Folder(string path) => path.Split('/')[2];

    private static IEnumerable<T> Nodes<T>() => Sources.Values
        .SelectMany(text => CSharpSyntaxTree.ParseText(text).GetRoot().DescendantNodes())
        .OfType<T>();

    private static IEnumerable<string> UpwardUses(Dictionary<string, string> sources)
    {
        SyntaxTree[] trees = [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Value, path: source.Key))];
        IEnumerable<MetadataReference> libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("Dak.", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path));
        var core =
            CSharpCompilation.Create("Dak.Core", [.. trees, CSharpSyntaxTree.ParseText(GlobalUsings)], libraries);
        return from tree in trees
               let model = core.GetSemanticModel(tree)
               from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
               let symbol = model.GetSymbolInfo(name).Symbol
               where symbol is not (null or INamespaceSymbol)
               from declaration in symbol.DeclaringSyntaxReferences
               where Layers.IndexOf(Folder(declaration.SyntaxTree.FilePath)) > Layers.IndexOf(Folder(tree.FilePath))
               select $"{tree.FilePath} uses {name}";
    }

    [GeneratedRegex(@"^\| `([A-Z][A-Za-z]+)/` \|", RegexOptions.Multiline)]
    private static partial Regex LayerRow();

    [GeneratedRegex(@"call\.(Warn|Refuse)\(")]
    private static partial Regex Speaks();
}
