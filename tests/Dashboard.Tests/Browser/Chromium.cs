using PuppeteerSharp;

namespace StreamSurvey.Dashboard.Tests;

/// <summary>
/// One headless browser for a test class: the one that <c>STREAMSURVEY_CHROMIUM</c> names, or else the first on PATH.
/// </summary>
public sealed class Chromium : IAsyncLifetime
{
    private const string Missing = "No Chromium is on PATH; install one, or set STREAMSURVEY_CHROMIUM.";

    private static readonly string? Executable = Environment.GetEnvironmentVariable("STREAMSURVEY_CHROMIUM") ?? (
        from name in new[] { "chromium", "chromium-browser", "google-chrome", "chrome.exe" }
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private IBrowser? _browser;

    /// <summary>In CI a missing browser fails the tests instead.</summary>
    internal static string? SkipReason => Executable is null && !Repository.IsCi ? Missing : null;

    internal IBrowser Browser => _browser ?? throw new InvalidOperationException(Missing);

    public async Task InitializeAsync()
    {
        if (Executable is null)
        {
            return;
        }

        string[] quiet =
        [
            "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
        ];
        _browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Executable,
            Headless = true,
            Timeout = (int)Eventually.Patience.TotalMilliseconds,
            Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
            // Its sandbox refuses to run as root.
        });
    }

    public async Task DisposeAsync()
    {
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }
    }
}

/// <summary>A test that needs <see cref="Chromium"/>.</summary>
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Chromium.SkipReason;
}
