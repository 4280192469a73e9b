using Microsoft.Extensions.Hosting;

namespace StreamSurvey.Dashboard;

/// <summary>The bounds on a process's costly requests. Each kind has its own, so none crowds out another.</summary>
internal sealed class CostlyRoutes(TimeProvider clock, IHostApplicationLifetime lifetime) : IDisposable
{
    /// <summary>Each answer holds a Kafka consumer and one batch of rows.</summary>
    public CostlyRoute History { get; } = new("history", places: 4, queue: 28, clock, lifetime.ApplicationStopping);

    /// <summary>The page's own view of the past.</summary>
    public CostlyRoute Past { get; } = new("past", places: 2, queue: 14, clock, lifetime.ApplicationStopping);

    /// <summary>A matrix takes places by its size, and that of the longest window takes them all.</summary>
    public CostlyRoute Covariance { get; } =
        new("covariance", places: 8, queue: 24, clock, lifetime.ApplicationStopping);

    public void Dispose()
    {
        History.Dispose();
        Past.Dispose();
        Covariance.Dispose();
    }
}
