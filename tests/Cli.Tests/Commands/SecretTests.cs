using System.Net;
using System.Net.Sockets;

namespace StreamSurvey.Cli.Tests;

/// <summary>A slip on the command line gets a useful error, which never repeats a secret.</summary>
public sealed class SecretTests : IDisposable
{
    private const string Secret = "hunter2";

    private readonly TempFolder _folder = new();
    private readonly string _survey;
    private readonly string _closedPort;

    public SecretTests()
    {
        _folder.Write("sample.csv", "meter,pi\n" + string.Concat(Enumerable.Range(1, 10).Select(id => $"M{id},0.1\n")));
        _survey = _folder.Write("survey.json", """{"name": "town", "populationSize": 100, "sample": "sample.csv"}""");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _closedPort = $"{listener.LocalEndpoint}";
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>X stands for the secret, and + for a space within an argument.</summary>
    [Theory]
    [InlineData("run {start} --kafak sasl.password=X", "Argument 5 is not a known flag. Did you mean '--kafka'?")]
    [InlineData("check {start} --kafak=sasl.password=X", "Argument 5 is not a known flag. Did you mean '--kafka'?")]
    [InlineData("send {start} --password X", "Argument 5 is not a known flag")]
    [InlineData("run {start} -pX", "Argument 5 is not a known flag")]
    [InlineData("run {start} --kafka sasl.password X", "Argument 7 is not a file or folder")]
    [InlineData("send {start} --kafka sasl.password= X", "Argument 7 is not a file or folder")]
    [InlineData("check {start} --kafka sasl.password=two X", "Argument 7 is not a file or folder")]
    [InlineData("check {start} --kafka sasl.username=ann sasl.password=X", "Argument 7 is not a file or folder")]
    [InlineData("check {start} --oauth-token-command echo X", "Argument 7 is not a file or folder")]
    [InlineData("send --kafka sasl.password X {start}", "Argument 4 is not a file or folder")]
    [InlineData("run {start} --allow-anonymous=X", "Argument 5 is not a file or folder")]
    [InlineData("check STREAMSURVEY_HTTP_TOKEN=X", "Argument 2 is not a file or folder")]
    [InlineData("check https://ann:X@registry.invalid", "Argument 2 is not a file or folder")]
    [InlineData("estimate {survey} - --kafka sasl.password X", "Argument 4 is not a known flag")]
    [InlineData("broker X", "Argument 2 is one too many")]
    [InlineData("--kafka sasl.password=X check {start}", "Argument 1 is not a known flag")]
    [InlineData("chek {start} --kafka sasl.password=X", "Argument 1 is not a command. Did you mean 'check'?")]
    [InlineData("check {start} --set sasl.password=X", "--set: its value seems to hold a secret")]
    [InlineData("check {start} --topic-config sasl.password=X", "--topic-config: its value seems to hold a secret")]
    [InlineData("check {start} --messages=sasl.password=X", "--messages: its value seems to hold a secret")]
    [InlineData("check {start} --role sasl.password=X", "--role: its value seems to hold a secret")]
    [InlineData("run {start} --urls http://ann:X@127.0.0.1:0", "--urls: its value seems to hold a secret")]
    [InlineData("check {survey} --bootstrap sasl.password=X", "--bootstrap: not a broker's address")]
    [InlineData("check {start} --kafka-config X", "--kafka-config: there is no such file")]
    [InlineData("check {start} --oauth-token-file X", "--oauth-token-file: there is no such file")]
    [InlineData("check {start} --kafka sasl.password:X", "--kafka number 1: not a setting")]
    [InlineData("check {start} --kafka security.protocol=SSL+sasl.password=X", "holds another setting")]
    [InlineData("check {start} --kafka sasl.username=ann,sasl.password=X", "holds another setting")]
    [InlineData("check {start} --kafka sasl.pasword=X", "\"sasl.pasword\"")]
    [InlineData("check {start} --kafka security.protocol=X", "\"security.protocol\"")]
    [InlineData("check {start} --kafka security.protocol=SASL_SSL --kafka sasl.mechanism=X", "SASL mechanism")]
    public async Task Slip_IsExplained_WithoutTheSecret(string command, string explanation)
    {
        var (exitCode, output, error) = await RunAsync(command);

        Assert.DoesNotContain(Secret, output + error);
        Assert.Contains(explanation, output + error);
        Assert.Equal(2, exitCode);
    }

    [Theory]
    [InlineData("check absent.json")]
    [InlineData("estimate {survey} absent.json")]
    public async Task AbsentFile_WhereNoSecretBelongs_IsStillNamed(string command) =>
        Assert.Contains("absent.json", (await RunAsync(command)).Error);

    [Fact]
    public async Task Folder_NamedLikeASecret_IsRead()
    {
        Directory.CreateDirectory(_folder.PathOf("secret=no"));
        var path = _folder.Write("secret=no/survey.json", File.ReadAllText(_survey).Replace("sample.", "../sample."));

        Assert.Equal(0, (await ToolProcess.RunAsync("check", "--set", "window=1d", path)).ExitCode);
    }

    private Task<(int ExitCode, string Output, string Error)> RunAsync(string command) => ToolProcess.RunAsync(
    [
        .. command.Replace("X", Secret).Replace("{start}", $"{{survey}} --bootstrap {_closedPort}").Split(' ')
            .Select(argument => argument.Replace('+', ' ').Replace("{survey}", _survey)),
    ]);
}
