using System.Data.Common;
using System.Text.RegularExpressions;
using Npgsql;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>
/// Where the database is, and how to sign in. No error repeats any of the text that it was read from, because a slip
/// can put the password anywhere in it.
/// </summary>
internal sealed partial class PostgresAddress
{
    public const string Variable = "STREAMSURVEY_POSTGRES";

    private const string Forms =
        "Write postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with signs such as @ / ? in the password escaped "
        + "(%40 %2F %3F), or an Npgsql connection string such as Host=HOST;Username=USER;Database=DATABASE.";

    /// <summary>The parameters of libpq's URLs, and Npgsql's keywords for them.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["options"] = "Options",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    private PostgresAddress(NpgsqlConnectionStringBuilder settings) => Settings = settings;

    /// <summary>They hold the password.</summary>
    public NpgsqlConnectionStringBuilder Settings { get; }

    /// <param name="text">A <c>postgresql://</c> URL, or an Npgsql connection string.</param>
    /// <exception cref="InputException">It is absent, or is neither.</exception>
    public static PostgresAddress Parse(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException($"{Variable} is not set, and the sink needs it to find its database. {Forms}");
        }

        try
        {
            // Npgsql would try Kerberos, and complain on standard error wherever its library is absent.
            var settings = new NpgsqlConnectionStringBuilder
            {
                ApplicationName = "streamsurvey",
                GssEncryptionMode = GssEncryptionMode.Disable,
            };
            if (Url().Match(text.Trim()) is { Success: true } url)
            {
                ReadUrl(url, settings);
            }
            else
            {
                var given = new DbConnectionStringBuilder { ConnectionString = text };
                foreach (string keyword in given.Keys)
                {
                    settings[keyword] = given[keyword];
                }
            }

            // The host and the names are logged, so none may have swallowed the settings that follow it.
            var hosts = Hosts().Match(settings.Host ?? "");
            if (!hosts.Success
                || $"{settings.Username}{settings.Database}".Contains('=')
                || settings.Port > ushort.MaxValue
                || hosts.Groups["port"].Captures.Any(port => !ushort.TryParse(port.ValueSpan, out _)))
            {
                throw new FormatException();
            }

            // Npgsql takes this setting only with several hosts, and the sink has no use for any but the writable one.
            settings.TargetSessionAttributes = settings.Host!.Contains(',') ? "read-write" : null;
            settings.Pooling = false;
            var address = new PostgresAddress(settings);
            address.CreateSource().Dispose();
            return address;
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or OverflowException)
        {
            throw new InputException(
                $"{Variable} cannot be read. It is not shown, in case it holds a password. {Forms}");
        }
    }

    public NpgsqlDataSource CreateSource() => NpgsqlDataSource.Create(Settings);

    /// <summary>Names the database and its host, and no secret.</summary>
    public override string ToString() => $"{Settings.Database ?? Settings.Username} at {Settings.Host}".TrimStart();

    private static void ReadUrl(Match url, NpgsqlConnectionStringBuilder settings)
    {
        foreach (var part in (string[])["user", "password", "host", "dbname"])
        {
            Set(part, url.Groups[part].Value);
        }

        foreach (var parameter in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (parameter.Split('=', 2) is not [var name, var value] || !Keywords.ContainsKey(name))
            {
                var known = string.Join(", ", Keywords.Keys);
                throw new InputException($"{Variable}: the URL has a parameter that is not one of {known}. {Forms}");
            }

            Set(name, name == "sslmode" ? value.Replace("-", "") : value);
        }

        // As in libpq, naming whom to trust turns the check of the certificate on.
        if (settings.RootCertificate == "system")
        {
            (settings.RootCertificate, settings.SslMode) = (null, SslMode.VerifyFull);
        }
        else if (settings is { RootCertificate: not null, SslMode: SslMode.Require })
        {
            settings.SslMode = SslMode.VerifyCA;
        }

        void Set(string name, string escaped)
        {
            if (escaped.Length > 0)
            {
                settings[Keywords[name]] = Uri.UnescapeDataString(escaped);
            }
        }
    }

    /// <summary><see cref="Uri"/> takes neither several hosts nor a socket's folder.</summary>
    [GeneratedRegex(
        @"\Apostgres(ql)?://((?<user>[^:/?]*)(:(?<password>[^/?]*))?@)?(?<host>[^@/?]*)(/(?<dbname>[^@?]*))?"
        + @"(\?(?<query>.*))?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    /// <summary>Names, addresses or sockets' folders, each with an optional port, between commas.</summary>
    [GeneratedRegex(
        @"\A((/[^,=@:]+|[\w.-]+|\[[\da-f:.]+\]|[\da-f]*:[\da-f]*:[\da-f:.]+)(:(?<port>\d+))?(, *(?!\z)|\z))+\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Hosts();
}
