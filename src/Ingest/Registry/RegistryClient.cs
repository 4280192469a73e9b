using System.Net;
using System.Net.Http.Headers;
using Confluent.SchemaRegistry;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

/// <summary>Asks a registry for schemas through Confluent's client. No other class loads that.</summary>
internal sealed class RegistryClient : ISchemaSource, IDisposable
{
    /// <summary>It blocks the polling thread, and so must be short beside the time that a stop may take.</summary>
    private const int TimeoutMilliseconds = 4_000;
    private const int ReferenceLimit = 100;

    // The registry's own codes. A 404 without one comes from a proxy or a wrong path, and says nothing of the schema.
    private const int NoSubject = 40_401;
    private const int NoVersion = 40_402;
    private const int NoSchema = 40_403;

    private readonly string _urls;
    private readonly CachedSchemaRegistryClient _client;

    /// <exception cref="InputException">A certificate cannot be loaded.</exception>
    public RegistryClient(RegistrySettings settings)
    {
        _urls = UserText.Plain(settings.Urls);
        var config = new SchemaRegistryConfig
        {
            Url = settings.Urls,
            RequestTimeoutMs = TimeoutMilliseconds,

            // The client counts attempts here, and sends nothing at all for 0.
            MaxRetries = 1,
            RetriesWaitMs = 1,
            RetriesMaxWaitMs = 1,
            MaxCachedSchemas = 16,
            SslCaLocation = settings.Authority,
            SslKeystoreLocation = settings.Keystore,
            SslKeystorePassword = settings.KeystorePassword,
        };
        IAuthenticationHeaderValueProvider? credentials = settings switch
        {
            { User: { } user } => new BasicAuthenticationHeaderValueProvider(user, settings.Password),
            { Token: { } token } => new Bearer(token),
            _ => null,
        };
        try
        {
            _client = new CachedSchemaRegistryClient(config, credentials);
        }
        catch (Exception failure)
            when (failure is ArgumentException or IOException or System.Security.Cryptography.CryptographicException)
        {
            throw new InputException(
                $"The schema registry's certificates cannot be loaded: {UserText.Plain(failure.Message)} "
                + $"Check {RegistrySettings.VariablePrefix}CA and {RegistrySettings.VariablePrefix}KEYSTORE.");
        }
    }

    public WriterSchema? Find(int id)
    {
        if (Ask(() => _client.GetSchemaAsync(id), NoSchema) is not { } schema)
        {
            return null;
        }

        var kind = schema.SchemaType switch
        {
            SchemaType.Avro => SchemaKind.Avro,
            SchemaType.Json => SchemaKind.Json,
            _ => SchemaKind.Other,
        };
        List<string> references = [];
        if (kind == SchemaKind.Avro)
        {
            AddReferences(schema, references, []);
        }

        return new WriterSchema(kind, schema.SchemaString, references);
    }

    public void Dispose() => _client.Dispose();

    /// <summary>
    /// A reference that is absent, or beyond the limit, leaves a name undefined, and the schema is refused.
    /// </summary>
    private void AddReferences(Schema schema, List<string> texts, HashSet<string> seen)
    {
        foreach (var reference in schema.References ?? [])
        {
            if (seen.Count < ReferenceLimit && seen.Add(reference.Name)
                && Ask(
                    () => _client.GetRegisteredSchemaAsync(
                        reference.Subject, reference.Version, ignoreDeletedSchemas: false),
                    NoSubject,
                    NoVersion) is { } referenced)
            {
                AddReferences(referenced, texts, seen);
                texts.Add(referenced.SchemaString);
            }
        }
    }

    /// <summary>Null if the registry answers with one of the codes for an absent schema.</summary>
    private T? Ask<T>(Func<Task<T>> request, params int[] absent)
        where T : Schema
    {
        // The caller keeps the schemas. The client would keep a wrong answer too, and never ask again.
        _client.ClearCaches();
        try
        {
            return request().GetAwaiter().GetResult() is { SchemaString: not null } schema
                ? schema
                : throw new InvalidDataException("its answer holds no schema");
        }
        catch (SchemaRegistryException refusal) when (absent.Contains(refusal.ErrorCode))
        {
            return null;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // Whatever else went wrong says nothing of the message, which must therefore wait.
            throw new FormatUnavailableException($"The schema registry at {_urls} {Describe(failure)}", failure);
        }
    }

    private static string Describe(Exception failure)
    {
        var status = (failure as SchemaRegistryException)?.Status;
        var isDenied = status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
            || failure.Message.Contains(nameof(HttpStatusCode.Unauthorized), StringComparison.Ordinal)
            || failure.Message.Contains(nameof(HttpStatusCode.Forbidden), StringComparison.Ordinal);
        if (isDenied)
        {
            return $"denies access. Check {RegistrySettings.VariablePrefix}USER and _PASSWORD, or _TOKEN, "
                + "and the right to read schemas.";
        }

        var cause = failure is OperationCanceledException ? "no answer in time" : UserText.Plain(failure.Message);
        return $"cannot be read ({cause}). Check that it is running, and the address in {RegistrySettings.Option}.";
    }

    private sealed class Bearer(string token) : IAuthenticationHeaderValueProvider
    {
        public AuthenticationHeaderValue GetAuthenticationHeader() => new("Bearer", token);
    }
}
