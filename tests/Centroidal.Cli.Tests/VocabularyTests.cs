using System.Reflection;
using System.Text.RegularExpressions;

namespace Centroidal.Cli.Tests;

/// <summary>The libraries name settings as C# knows them, and the command words each as its flag.</summary>
public sealed partial class VocabularyTests : Workspace
{
    private static readonly string[] Libraries = ["Core", "Data", "Distributed", "Gpu", "Plots"];

    [Fact]
    public void Every_setting_in_a_message_is_public_and_has_a_flag()
    {
        var types = Libraries.SelectMany(name => Assembly.Load("Centroidal." + name).GetExportedTypes()).ToArray();
        var members = types.SelectMany(type => type.GetMembers().Select(member => $"{type.Name}.{member.Name}"));
        var parameters = types.SelectMany(type => type.GetMethods()).SelectMany(method => method.GetParameters());
        HashSet<string> names = [.. members, .. parameters.Select(parameter => parameter.Name)];
        string[] settings = [.. LibraryCode().SelectMany(line => SettingName().Matches(line))
            .Select(match => match.Groups[1].Value)];

        Assert.Contains("ReadOptions.Ignore", settings);
        Assert.Contains("ScalerOptions.Scaling", settings);
        Assert.All(settings, setting => Assert.Contains(setting, names));
        Assert.All(settings, setting => Assert.NotNull(CommandVocabulary.FlagOf(setting)));
    }

    [Fact]
    public void No_library_names_a_flag()
    {
        var flags = Command.All.SelectMany(command => command.Flags).Select(flag => flag.Name).Distinct();
        var flagInText = new Regex($@""".*(?<![\w-])({string.Join('|', flags)})\b");
        Assert.Matches(flagInText, "\"Leave it out with --ignore.\"");
        Assert.DoesNotContain(LibraryCode(), flagInText.IsMatch);
    }

    [Theory]
    [InlineData("x,y\n1,2\n3,\n", "", "use --missing drop or --missing mean.")]
    [InlineData("1,2\n3,4\n5,six\n", "", "with --ignore. If the first line names the columns, use --header yes.")]
    [InlineData("x;y\n1,234;2\n", "", "--decimal '.' or --decimal ','.")]
    [InlineData("x\n1,5\n2,5\n", "", "use --skip-lines 1.")]
    [InlineData("x,y\na,b\nc,d\n", "", "Check --separator, --decimal and --encoding, or")]
    [InlineData("x,y\n1,2\n", "--sheet 1", "--sheet does not apply")]
    [InlineData("id,x,y\n1,1,2\n2,3,1e200\n", "", "data.csv: row 2 (line 3) holds 1E+200 in column 'y'")]
    [InlineData("1,2\n3,1e200\n", "", "in column 2,")]
    [InlineData("x\n1\n2\n", "--method constrained --max-size 1", "(--max-size)")]
    [InlineData("g,x\na,1\nb,2\nb,3\n", "--method constrained --max-size 1 --group-by g", "(--max-size)")]
    public void Errors_give_flags_lines_and_names(string data, string flags, string phrase)
    {
        Write("data.csv", data);
        Fails(1, $"fit data.csv -k 1 {flags}", phrase);
    }

    [Fact]
    public void Notes_give_flags_in_the_summary_and_once_in_the_report()
    {
        Assert.Contains("--scale standard", Succeeds("fit customers.csv -k 2 --report report.html"));
        Assert.Single(Regex.Matches(Read("report.html"), "all but decides"));
        Assert.DoesNotContain("ScalerOptions", Read("report.html"));
        Assert.Contains("--scale standard", Succeeds("fit customers.csv -k 2 --group-by region --scale center"));
    }

    private static IEnumerable<string> LibraryCode() => Libraries
        .Select(name => Path.Combine(Repository.Root, "src", name == "Core" ? "Centroidal" : "Centroidal." + name))
        .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
        .Where(path => !path.Split(Path.DirectorySeparatorChar).Contains("obj"))
        .SelectMany(File.ReadLines).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal));

    [GeneratedRegex("""(?:new Setting|Setting \w+ =>? new)\("([^"]+)""")]
    private static partial Regex SettingName();
}
