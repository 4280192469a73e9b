using System.ComponentModel;
using System.Diagnostics;
using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// Gives OAUTHBEARER tokens from a command or a file. All the clients of a process share a token for the first half of
/// its life, and each asks again after four fifths. Thread-safe.
/// </summary>
internal sealed class OAuthTokenSource
{
    /// <summary>The client wants a name for its log. The broker takes the real one from the token.</summary>
    private const string Principal = "streamsurvey";

    private static readonly TimeSpan CommandPatience = TimeSpan.FromSeconds(20);

    private readonly Lock _gate = new();
    private readonly string _flag;
    private readonly Func<string> _read;
    private readonly TimeProvider _clock;
    private OAuthToken? _token;
    private DateTimeOffset _renewAt;

    private OAuthTokenSource(string flag, Func<string> read, TimeProvider clock)
    {
        _flag = flag;
        _read = read;
        _clock = clock;
    }

    /// <summary>The file is read again for each new token, so that another process can replace it.</summary>
    public static OAuthTokenSource FromFile(string path, TimeProvider clock, string flag = "--oauth-token-file") =>
        new(flag, () => File.ReadAllText(path), clock);

    /// <summary>The system's shell runs the command, which prints the token.</summary>
    public static OAuthTokenSource FromCommand(
        string command, TimeProvider clock, string flag = "--oauth-token-command") =>
        new(flag, () => Run(command), clock);

    /// <exception cref="IOException">There is no token to be had. The message says why.</exception>
    public OAuthToken Current()
    {
        lock (_gate)
        {
            if (_token is null || _clock.GetUtcNow() >= _renewAt)
            {
                _token = Fetch();
                var now = _clock.GetUtcNow();
                _renewAt = now + ((_token.ExpiresAt - now) / 2);
            }

            return _token;
        }
    }

    /// <summary>Gives a client its token, or tells it why there is none, so that it asks again.</summary>
    public void Supply(IClient client)
    {
        try
        {
            var token = Current();
            client.OAuthBearerSetToken(
                token.Value, token.ExpiresAt.ToUnixTimeMilliseconds(), Principal, token.Extensions);
        }
        catch (IOException failure)
        {
            client.OAuthBearerSetTokenFailure(failure.Message);
        }
        catch (KafkaException)
        {
            // The client's own message could quote the token.
            client.OAuthBearerSetTokenFailure($"{_flag}: its token or extensions have characters that SASL forbids");
        }
    }

    private static string Run(string command)
    {
        var start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/s /c \"{command}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", command]);
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        process.StandardInput.Close();
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        if (!Task.WaitAll([output, errors, process.WaitForExitAsync()], CommandPatience))
        {
            process.Kill(entireProcessTree: true);
            throw new IOException($"it did not finish in {CommandPatience.TotalSeconds} seconds");
        }

        // Either of its outputs may quote a secret, so neither goes into the error.
        return process.ExitCode == 0
            ? output.Result
            : throw new IOException($"it exited with {process.ExitCode} (run it yourself to see its output)");
    }

    private OAuthToken Fetch()
    {
        try
        {
            return OAuthToken.Parse(_read(), _clock.GetUtcNow());
        }
        catch (Exception failure)
            when (failure is IOException or InvalidDataException or UnauthorizedAccessException or Win32Exception)
        {
            throw new IOException($"{_flag}: {failure.Message}");
        }
    }
}
