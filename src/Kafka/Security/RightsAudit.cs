using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamSurvey.Kafka;

/// <summary>Asks the broker which operations it allows us, and compares them with those that a process needs.</summary>
internal sealed class RightsAudit(KafkaCluster cluster)
{
    private string Bootstrap => cluster.Clients.Settings.Bootstrap;

    public static CheckFinding OfHiddenTopic(PlannedTopic topic, string bootstrap) => new(
        Severity.Fails,
        topic.Name,
        "The broker denies Describe on this topic, and so does not say whether it exists.",
        Grant(Needed(topic.Access), "topic", topic.Name, bootstrap));

    /// <param name="kind"><c>topic</c> or <c>group</c>.</param>
    /// <param name="name">Its name.</param>
    /// <param name="needed">The operations that the process makes on it.</param>
    /// <param name="allowed">Those that the broker allows; null if it did not say.</param>
    /// <param name="bootstrap">The broker, for the remedy.</param>
    public static CheckFinding Judge(
        string kind,
        string name,
        IReadOnlyList<AclOperation> needed,
        IReadOnlyList<AclOperation>? allowed,
        string bootstrap)
    {
        if (allowed is null)
        {
            return new(
                Severity.Note, name, $"The broker does not say whether it allows {Listed(needed)} on this {kind}.");
        }

        var denied = needed.Where(each => !allowed.Contains(each) && !allowed.Contains(AclOperation.All)).ToList();
        return denied.Count == 0
            ? new(Severity.Ok, name, $"The broker allows {Listed(needed)} on this {kind}.")
            : new(
                Severity.Fails,
                name,
                $"The broker denies {Listed(denied)} on this {kind}.",
                Grant(denied, kind, name, bootstrap));
    }

    /// <summary>A finding for each of these topics, which must exist.</summary>
    public async Task<List<CheckFinding>> OfTopicsAsync(IReadOnlyList<PlannedTopic> topics)
    {
        var described = await DescribeAsync(topics);
        return
        [
            .. topics.Select(topic => Judge(
                "topic",
                topic.Name,
                Needed(topic.Access),
                described.Find(each => each.Name == topic.Name)?.AuthorizedOperations,
                Bootstrap)),
        ];
    }

    /// <summary>A finding for each of these consumer groups, which need not exist.</summary>
    public async Task<List<CheckFinding>> OfGroupsAsync(IEnumerable<string> groups)
    {
        var findings = new List<CheckFinding>();
        foreach (var group in groups)
        {
            findings.Add(Judge("group", group, [AclOperation.Read], await AllowedOnGroupAsync(group), Bootstrap));
        }

        return findings;
    }

    private static List<AclOperation> Needed(TopicAccess access) => access switch
    {
        TopicAccess.Read => [AclOperation.Read],
        TopicAccess.Write => [AclOperation.Write],
        _ => [AclOperation.Read, AclOperation.Write],
    };

    private static string Listed(IEnumerable<AclOperation> operations) => string.Join(" and ", operations);

    private static string Grant(IEnumerable<AclOperation> operations, string kind, string name, string bootstrap) =>
        $"To mend it: kafka-acls.sh --bootstrap-server {bootstrap} --add --allow-principal User:NAME"
        + string.Concat(operations.Select(operation => $" --operation {operation}"))
        + $" --{kind} {name}";

    private async Task<List<TopicDescription>> DescribeAsync(IReadOnlyList<PlannedTopic> topics)
    {
        var names = TopicCollection.OfTopicNames(topics.Select(topic => topic.Name));
        var options = new DescribeTopicsOptions
        {
            IncludeAuthorizedOperations = true,
            RequestTimeout = KafkaClients.RequestTimeout,
        };
        try
        {
            return topics.Count == 0 ? [] : (await cluster.Admin.DescribeTopicsAsync(names, options)).TopicDescriptions;
        }
        catch (KafkaException)
        {
            // Each is then reported as unknown.
            return [];
        }
    }

    /// <summary>
    /// This asks for the group's coordinator, which on a cluster that has never had a group makes the broker create its
    /// own offsets topic.
    /// </summary>
    private async Task<List<AclOperation>?> AllowedOnGroupAsync(string group)
    {
        var options = new DescribeConsumerGroupsOptions
        {
            IncludeAuthorizedOperations = true,
            RequestTimeout = KafkaClients.RequestTimeout,
        };
        try
        {
            var result = await cluster.Admin.DescribeConsumerGroupsAsync([group], options);
            return result.ConsumerGroupDescriptions[0].AuthorizedOperations;
        }
        catch (DescribeConsumerGroupsException failure)
        {
            return Denials.IsDenial(failure.Results.ConsumerGroupDescriptions[0].Error) ? [] : null;
        }
        catch (KafkaException failure)
        {
            return Denials.IsDenial(failure.Error) ? [] : null;
        }
    }
}
