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
        ["Ingest"] = ["Statistics", "Contracts", "Kafka"],
        ["Estimator"] = ["Statistics", "Contracts", "Kafka"],
        ["BandPublisher"] = ["Statistics", "Contracts", "Kafka", "Estimator"],
        ["Dashboard"] = ["Contracts"],
        ["Cli"] = ["Statistics", "Contracts", "Kafka", "Ingest", "Estimator", "BandPublisher", "Dashboard"],
    };

    [Fact]
    public void EveryProject_UsesOnlyThoseThatItMay()
    {
        var projects = Directory.GetFiles(Repository.File("src"), "*.csproj", SearchOption.AllDirectories);

        Assert.Equal(MayUse.Keys.Order(), projects.Select(Path.GetFileNameWithoutExtension).Order());
        Assert.All(projects, project => Assert.Empty(XDocument.Load(project).Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value))
            .Except(MayUse[Path.GetFileNameWithoutExtension(project)])));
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
            Assert.DoesNotMatch(@"\b(File\.|Directory\.|FileStream|TextWriter|Stopwatch|TimeProvider|DateTime)", File.ReadAllText(file)));
}
