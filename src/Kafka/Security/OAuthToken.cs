using System.Buffers.Text;
using System.Globalization;
using System.Text.Json;

namespace StreamSurvey.Kafka;

/// <summary>A token for SASL/OAUTHBEARER. It is a secret, so this is no record and does not print it.</summary>
internal sealed class OAuthToken
{
    /// <summary>A token that does not say when it expires is fetched again within this time.</summary>
    private static readonly TimeSpan AssumedLife = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan LongestLife = TimeSpan.FromDays(365);

    public required string Value { get; init; }

    public required DateTimeOffset ExpiresAt { get; init; }

    /// <summary>SASL extensions, such as Confluent Cloud's <c>logicalCluster</c>.</summary>
    public Dictionary<string, string> Extensions { get; init; } = [];

    /// <summary>
    /// Reads a bare token, or JSON with <c>access_token</c>, <c>expires_in</c>, <c>expires_on</c> and
    /// <c>extensions</c>.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The message says what is wrong, and holds nothing of the text.
    /// </exception>
    public static OAuthToken Parse(string text, DateTimeOffset now)
    {
        text = text.Trim();
        var token = text.StartsWith('{')
            ? FromJson(text, now)
            : new() { Value = text, ExpiresAt = Earliest(now, LifeOf(text, now)) };
        if (token.Value.Length == 0 || !token.Value.All(letter => letter is > ' ' and <= '~'))
        {
            throw new InvalidDataException("it did not give one token on one line");
        }

        return token.ExpiresAt > now ? token : throw new InvalidDataException("its token has expired");
    }

    private static OAuthToken FromJson(string text, DateTimeOffset now)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            var root = document.RootElement;
            var value = root.GetProperty("access_token").GetString() ?? "";

            // Microsoft Entra writes its numbers as strings, and counts expires_in from the issue of a cached token.
            double? life = root.TryGetProperty("expires_in", out var stated)
                ? double.Parse(stated.ToString(), CultureInfo.InvariantCulture)
                : null;
            double? untilExpiry = root.TryGetProperty("expires_on", out var on)
                && long.TryParse(on.ToString(), CultureInfo.InvariantCulture, out var expiry)
                ? SecondsUntil(expiry, now)
                : null;
            return new()
            {
                Value = value,
                ExpiresAt = Earliest(now, life, untilExpiry, LifeOf(value, now)),
                Extensions = root.TryGetProperty("extensions", out var extensions)
                    ? extensions.EnumerateObject().ToDictionary(each => each.Name, each => each.Value.GetString() ?? "")
                    : [],
            };
        }
        catch (Exception failure) when (IsMalformed(failure))
        {
            throw new InvalidDataException("""its JSON is not like {"access_token": "...", "expires_in": 900}""");
        }
    }

    /// <summary>The seconds left to a JSON Web Token, which says when it expires; null for any other token.</summary>
    private static double? LifeOf(string token, DateTimeOffset now)
    {
        if (token.Split('.') is not [_, var claims, _])
        {
            return null;
        }

        try
        {
            using var document = JsonDocument.Parse(Base64Url.DecodeFromChars(claims));
            return SecondsUntil(document.RootElement.GetProperty("exp").GetDouble(), now);
        }
        catch (Exception failure) when (IsMalformed(failure))
        {
            return null;
        }
    }

    private static double SecondsUntil(double unixSeconds, DateTimeOffset now) =>
        unixSeconds - (now.ToUnixTimeMilliseconds() / 1000.0);

    private static DateTimeOffset Earliest(DateTimeOffset now, params double?[] lives) =>
        now.AddSeconds(Math.Clamp(lives.Min() ?? AssumedLife.TotalSeconds, 0, LongestLife.TotalSeconds));

    private static bool IsMalformed(Exception failure) => failure
        is JsonException or FormatException or KeyNotFoundException or InvalidOperationException or ArgumentException;
}
