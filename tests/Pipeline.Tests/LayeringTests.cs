using System.Xml.Linq;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Holds the projects to the table in docs/architecture.md.</summary>
public sealed class LayeringTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Statistics"] = [],
        ["Contracts"] = ["Statistics"],
        ["Kafka"] = [],
        ["Readings"] = ["Contracts"],
        ["Surveys"] = ["Readings"],
        ["Ingest"] = ["Readings", "Kafka"],
        ["Estimator"] = ["Readings", "Kafka"],
        ["Results"] = ["Contracts", "Kafka"],
        ["BandPublisher"] = ["Estimator", "Results"],
        ["Reports"] = ["Contracts"],
        ["Dashboard"] = ["Reports", "Readings"],
        ["Cli"] = ["Surveys", "Ingest", "BandPublisher", "Dashboard"],
    };

    [Fact]
    public void EveryProject_UsesOnlyThoseThatItMay()
    {
        var projects = Directory.GetFiles(Repository.File("src"), "*.csproj", SearchOption.AllDirectories);

        Assert.Equal(MayUse.Keys.Order(), projects.Select(Path.GetFileNameWithoutExtension).Order());
        Assert.All(projects, project => Assert.Empty(XDocument.Load(project).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value))
            .Except(Reachable(Path.GetFileNameWithoutExtension(project)))));
    }

    [Fact]
    public void TheArchitecturePage_HasThisTable()
    {
        var rows = File.ReadLines(Repository.File("docs/architecture.md"))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .Where(cells => cells is ["", ['`', ..], _, _, ""] && MayUse.ContainsKey(cells[1].Trim('`')))
            .ToDictionary(cells => cells[1].Trim('`'), cells => cells[3]);

        Assert.All(MayUse, project => Assert.Equal(
            project.Value.Order(),
            MayUse.Keys.Where(other => rows[project.Key].Contains($"`{other}`", StringComparison.Ordinal)).Order()));
    }

    [Theory]
    [InlineData(typeof(Statistics.RollingEstimator), "MathNet.Numerics")]
    [InlineData(typeof(Survey), "StreamSurvey.Statistics")]
    public void TheCore_NeedsNoOtherLibrary(Type part, string allowed) => Assert.All(
        part.Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name!).Where(name => name != allowed),
        name => Assert.Matches(@"^System(?!\.(Console|Net|IO))", name));

    [Fact]
    public void Statistics_HasNoFilesOrClock() => Assert.All(
        Directory.GetFiles(Repository.File("src/Statistics"), "*.cs", SearchOption.AllDirectories),
        file =>
            Assert.DoesNotMatch(
                @"\b(File\.|Directory\.|FileStream|TextWriter|Stopwatch|TimeProvider|DateTime)",
                File.ReadAllText(file)));

    /// <summary>A project may also use whatever those that it uses may.</summary>
    private static IEnumerable<string> Reachable(string project) =>
        MayUse[project].SelectMany(used => Reachable(used).Append(used));
}
