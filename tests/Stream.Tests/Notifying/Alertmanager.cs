using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace StreamSurvey.Stream.Tests;

/// <summary>Debian's Alertmanager, alone on a free loopback port, and routing to nobody.</summary>
internal sealed partial class Alertmanager : IDisposable
{
    public static readonly TimeSpan ResolveTimeout = TimeSpan.FromSeconds(2);

    private readonly TempFolder _folder = new();
    private readonly HttpClient _http = new();
    private readonly TaskCompletionSource<string> _address = new();
    private readonly Process _process;

    public Alertmanager()
    {
        var configuration = _folder.Write("alertmanager.yml", $$"""
            global: { resolve_timeout: {{ResolveTimeout.TotalSeconds}}s }
            route: { receiver: nobody }
            receivers: [{ name: nobody }]
            """);
        string[] arguments =
        [
            $"--config.file={configuration}", $"--storage.path={Path.GetDirectoryName(configuration)}/data",
            "--web.listen-address=127.0.0.1:0", "--cluster.listen-address=",
        ];
        _process = Process.Start(new ProcessStartInfo(Program!, arguments) { RedirectStandardError = true })!;
        _process.ErrorDataReceived += (_, line) =>
        {
            if (Listening().Match(line.Data ?? "") is { Success: true } found)
            {
                _address.TrySetResult($"http://{found.Groups[1].Value}");
            }
        };
        _process.BeginErrorReadLine();
    }

    public static string? Program { get; } = (
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        from name in (string[])["prometheus-alertmanager", "alertmanager"]
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    public Task<string> Url => _address.Task.WaitAsync(Eventually.Patience);

    public async Task<List<JsonNode>> ActiveAsync() =>
        [.. JsonNode.Parse(await _http.GetStringAsync($"{await Url}/api/v2/alerts"))!.AsArray().OfType<JsonNode>()];

    /// <summary>Posts an alert with no end, which so lasts for <see cref="ResolveTimeout"/>.</summary>
    public async Task PostEndlessAsync(string name)
    {
        using var body = new StringContent($$$"""[{"labels":{"alertname":"{{{name}}}"}}]""", null, "application/json");
        using var answer = await _http.PostAsync($"{await Url}/api/v2/alerts", body);
        answer.EnsureSuccessStatusCode();
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _http.Dispose();
        _folder.Dispose();
    }

    [GeneratedRegex(@"Listening on.*address=(127\.0\.0\.1:[1-9]\d*)")]
    private static partial Regex Listening();
}

/// <summary>In CI it is never skipped, so that a missing Alertmanager fails it.</summary>
internal sealed class AlertmanagerFactAttribute : FactAttribute
{
    public AlertmanagerFactAttribute() =>
        Skip = Repository.IsCi || Alertmanager.Program is not null ? null : "There is no Alertmanager on PATH.";
}
