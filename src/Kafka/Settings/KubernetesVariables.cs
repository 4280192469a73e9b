using System.Text.RegularExpressions;

namespace StreamSurvey.Kafka;

/// <summary>
/// Recognises the variables that Kubernetes gives a pod for each service of its namespace. Those of a service called
/// <c>streamsurvey-kafka</c> or <c>streamsurvey-kafka-bootstrap</c> start as our Kafka settings do.
/// </summary>
internal static partial class KubernetesVariables
{
    /// <summary>A bare <c>_PORT</c> counts only if its value is a URL, as Kubernetes writes it.</summary>
    public static bool IsInjected(string name, string value) =>
        ServiceVariable().IsMatch(name)
        || (name.EndsWith("_PORT", StringComparison.Ordinal) && ServiceUrl().IsMatch(value));

    [GeneratedRegex(@"_(SERVICE_HOST|SERVICE_PORT(_[A-Z0-9_]+)?|PORT_[0-9]+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?)\z")]
    private static partial Regex ServiceVariable();

    [GeneratedRegex(@"\A(tcp|udp|sctp)://")]
    private static partial Regex ServiceUrl();
}
