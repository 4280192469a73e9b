using System.Buffers.Text;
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
    /// Reads a bare token, or JSON with <c>access_token</c>, <c>expires_in</c> and <c>extensions</c>.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The message says what is wrong, and holds nothing of the text.
    /// </exception>
    public static OAuthToken Parse(string text, DateTimeOffset now)
    {
        text = text.Trim();
        var token =
            text.StartsWith('{') ? FromJson(text, now) : new() { Value = text, ExpiresAt = ExpiryOf(text, now) };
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
            return new()
            {
                Value = value,
                ExpiresAt = root.TryGetProperty("expires_in", out var life)
                    ? After(now, life.GetDouble())
                    : ExpiryOf(value, now),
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

    /// <summary>A JSON Web Token says when it expires, in Unix seconds.</summary>
    private static DateTimeOffset ExpiryOf(string token, DateTimeOffset now)
    {
        if (token.Split('.') is not [_, var claims, _])
        {
            return now + AssumedLife;
        }

        try
        {
            using var document = JsonDocument.Parse(Base64Url.DecodeFromChars(claims));
            var expiry = document.RootElement.GetProperty("exp").GetDouble();
            return After(now, expiry - (now.ToUnixTimeMilliseconds() / 1000.0));
        }
        catch (Exception failure) when (IsMalformed(failure))
        {
            return now + AssumedLife;
        }
    }

    private static DateTimeOffset After(DateTimeOffset now, double seconds) =>
        now.AddSeconds(Math.Clamp(seconds, 0, LongestLife.TotalSeconds));

    private static bool IsMalformed(Exception failure) => failure
        is JsonException or FormatException or KeyNotFoundException or InvalidOperationException or ArgumentException;
}
