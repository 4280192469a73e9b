using System.Collections.Concurrent;
using PuppeteerSharp;

namespace StreamSurvey.Dashboard.Tests;

/// <summary>One page in a profile of its own. On disposal it fails the test if a script threw or was blocked.</summary>
internal sealed class Tab : IAsyncDisposable
{
    public static readonly ViewPortOptions Desktop = new() { Width = 1440, Height = 860 };
    public static readonly ViewPortOptions Laptop = new() { Width = 1280, Height = 800 };
    public static readonly ViewPortOptions Phone =
        new() { Width = 375, Height = 740, IsMobile = true, HasTouch = true, DeviceScaleFactor = 2 };

    private readonly ConcurrentQueue<string> _errors = new();
    private readonly ConcurrentQueue<string> _requests = new();

    private Tab(IPage page)
    {
        Page = page;
        page.DefaultTimeout = page.DefaultNavigationTimeout = (int)Eventually.Patience.TotalMilliseconds;
        page.PageError += (_, error) => _errors.Enqueue(error.Message);
        page.Request += (_, sent) => _requests.Enqueue(sent.Request.Url);
        page.Console += (_, logged) =>
        {
            if (logged.Message.Text.Contains("Content Security Policy", StringComparison.Ordinal))
            {
                _errors.Enqueue(logged.Message.Text);
            }
        };
    }

    public IPage Page { get; }

    public IEnumerable<string> Requests => _requests.Where(url => !url.StartsWith("data:", StringComparison.Ordinal));

    public static async Task<Tab> OpenAsync(
        Chromium chromium, string url, ViewPortOptions? size = null, bool dark = false, string? password = null)
    {
        var profile = await chromium.Browser.CreateBrowserContextAsync();
        var tab = new Tab(await profile.NewPageAsync());
        await tab.Page.SetViewportAsync(size ?? Desktop);
        await tab.Page.EmulateTimezoneAsync("Asia/Tokyo"); // Which must change nothing.
        await tab.Page.EmulateMediaFeaturesAsync(
            [new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = dark ? "dark" : "light" }]);
        if (password is not null)
        {
            await tab.Page.AuthenticateAsync(new Credentials { Username = "anyone", Password = password });
        }

        await tab.Page.GoToAsync(url);
        await tab.UntilAsync("document.body.dataset.state !== 'connecting'");
        return tab;
    }

    public Task<T> ReadAsync<T>(string expression) => Page.EvaluateExpressionAsync<T>(expression);

    /// <summary>What a person sees of an element, on one line; empty if it is hidden.</summary>
    public Task<string> TextAsync(string selector) => Page.EvaluateFunctionAsync<string>(
        "selector => { const node = document.querySelector(selector);" +
        " return node.checkVisibility() ? node.innerText.replace(/\\s+/g, ' ').trim() : ''; }",
        selector);

    public Task UntilAsync(string condition) => Eventually.True(
        () =>
        {
            Assert.Empty(_errors);
            return ReadAsync<bool>($"Boolean({condition})");
        },
        condition);

    public Task UntilTextAsync(string selector, string part) =>
        Eventually.True(
            async () => (await TextAsync(selector)).Contains(part, StringComparison.Ordinal),
            $"{selector} shows {part}");

    /// <summary>The span of the time axis, in slots since <see cref="Views.Monday"/>.</summary>
    public async Task<(double From, double To)> ShownSlotsAsync()
    {
        var range = await ReadAsync<double[]>("chart.layout.xaxis.range");
        return (Slot(range[0]), Slot(range[1]));

        static double Slot(double time) => (DateTime.UnixEpoch.AddMilliseconds(time) - Views.Monday).TotalMinutes / 30;
    }

    public Task UntilSlotsAsync(double from, double to) => Eventually.True(
        async () => await ReadAsync<bool>("!!chart.layout && chart.checkVisibility({ visibilityProperty: true })")
            && await ShownSlotsAsync() == (from, to),
        $"the chart shows slots {from} to {to}");

    /// <summary>Chooses a day as the date box's calendar does.</summary>
    public Task PickAsync(string day) =>
        ReadAsync<bool>($"day.value = '{day}', day.dispatchEvent(new Event('change'))");

    public Task<double?[]> TraceAsync(string name) =>
        ReadAsync<double?[]>($"chart.data.find(trace => trace.name === '{name}').y");

    /// <summary>A point in the chart, at a share of its width.</summary>
    public async Task<(decimal X, decimal Y)> PointAsync(decimal share)
    {
        var box = await (await Page.QuerySelectorAsync("#chart .nsewdrag")).BoundingBoxAsync();
        return (box.X + (share * box.Width), box.Y + (box.Height / 2));
    }

    /// <summary>Clicks a link, and returns the text of the file that the browser saves.</summary>
    public async Task<string> DownloadAsync(string selector)
    {
        using var folder = new TempFolder();
        var place = Path.GetDirectoryName(folder.Write("placeholder", ""))!;
        await Page.Client.SendAsync(
            "Browser.setDownloadBehavior",
            new { behavior = "allow", downloadPath = place, browserContextId = Page.BrowserContext.Id });
        await Page.ClickAsync(selector);
        await Eventually.True(() => Directory.GetFiles(place, "*.csv") is [var file] && new FileInfo(file).Length > 0);
        return await File.ReadAllTextAsync(Directory.GetFiles(place, "*.csv")[0]);
    }

    /// <summary>Saves a picture in artifacts/screenshots, for a person to look at.</summary>
    public Task PhotographAsync(string name)
    {
        var folder = Directory.CreateDirectory(Repository.File("artifacts/screenshots"));
        return Page.ScreenshotAsync(
            Path.Combine(folder.FullName, name + ".png"), new ScreenshotOptions { FullPage = true });
    }

    public async ValueTask DisposeAsync()
    {
        await Page.BrowserContext.CloseAsync();
        Assert.Empty(_errors);
    }
}
