using Confluent.Kafka;
using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

/// <summary>A control for the eviction test: a member of a group of its own that stops polling.</summary>
internal static class IdleMember
{
    public static async Task EvictedAsync(KafkaSettings settings)
    {
        var config = new Dictionary<string, string>(settings.Overrides.Values)
        {
            ["bootstrap.servers"] = settings.Bootstrap,
            ["group.id"] = $"{settings.Group}.idle",
            // Its log comes at once, where by default it would wait for the next poll.
            ["log.queue"] = "false",
        };
        var evicted = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var member = new ConsumerBuilder<Ignore, Ignore>(config)
            .SetLogHandler((_, entry) =>
            {
                if (entry.Facility == "MAXPOLL")
                {
                    evicted.TrySetResult();
                }
            })
            .Build();
        member.Subscribe(settings.Topics.Readings);
        await Eventually.True(() => member.Consume(10) is not null || member.Assignment.Count > 0);
        await evicted.Task.WaitAsync(Eventually.Patience);
    }
}
