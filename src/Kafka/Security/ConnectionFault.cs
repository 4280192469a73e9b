namespace StreamSurvey.Kafka;

/// <summary>
/// Why a connection failed. librdkafka gives most causes the same error code, so they are told apart by its text.
/// </summary>
/// <param name="Kind">The cause, as far as the text shows it.</param>
/// <param name="Detail">The client's own words, with secrets blanked.</param>
internal sealed record ConnectionFault(FaultKind Kind, string Detail)
{
    /// <summary>The first row with a phrase that the text holds gives the kind.</summary>
    private static readonly (FaultKind Kind, string[] Phrases)[] Signs =
    [
        (FaultKind.Token, ["OAUTHBEARER token"]),
        (FaultKind.BrokerCertificate, ["certificate verify failed", "error:0A000086"]),
        (FaultKind.HungUp, ["Disconnected", "unexpected eof", "connection closed by peer", "reset by peer"]),
        (FaultKind.Unreachable, ["Broker transport failure", "Timed out", "timed out"]),
        (FaultKind.Tls, ["SSL routines", "SSL handshake failed"]),
        (FaultKind.Credentials, ["SASL authentication", "mechanism handshake failed", "SASL Handshake not supported"]),
        (FaultKind.HungUp, ["Invalid response size"]),
    ];

    /// <summary>Whether the fault lies in our settings, so that trying again cannot help.</summary>
    public bool IsRefusal => Kind is not (FaultKind.Unreachable or FaultKind.HungUp);

    /// <summary>What happened, as a clause.</summary>
    public string Summary => Kind switch
    {
        FaultKind.Token => "there is no OAUTHBEARER token",
        FaultKind.BrokerCertificate => "the broker's certificate is not trusted",
        FaultKind.Tls => "the broker refused the TLS connection",
        FaultKind.Credentials => "the broker refused the credentials",
        FaultKind.HungUp => "the broker does not answer, but closes the connection",
        _ => "the broker does not answer",
    };

    /// <summary>What to check, as a sentence.</summary>
    public string Remedy => Kind switch
    {
        FaultKind.Token => "Check --oauth-token-command or --oauth-token-file.",
        FaultKind.BrokerCertificate =>
            "Set ssl.ca.location to the CA that signed it, and use a host name that it was issued for.",
        FaultKind.Tls => "It may want a client certificate: check ssl.certificate.location and ssl.key.location.",
        FaultKind.Credentials => "Check security.protocol, sasl.mechanism, sasl.username and sasl.password.",
        FaultKind.HungUp =>
            "Unless it is restarting, check that security.protocol is the port's: "
            + "PLAINTEXT, SSL, SASL_PLAINTEXT or SASL_SSL.",
        _ => "Check --bootstrap, and that the broker is running.",
    };

    public static ConnectionFault From(string text)
    {
        foreach (var (kind, phrases) in Signs)
        {
            if (phrases.Any(phrase => text.Contains(phrase, StringComparison.Ordinal)))
            {
                return new(kind, text);
            }
        }

        return new(FaultKind.Unreachable, text);
    }

    public override string ToString() => $"{char.ToUpperInvariant(Summary[0])}{Summary[1..]} ({Detail}). {Remedy}";
}

/// <summary>From the least telling to the most.</summary>
internal enum FaultKind
{
    Unreachable,
    HungUp,
    Tls,
    BrokerCertificate,
    Credentials,
    Token,
}

/// <summary>
/// The most telling of the clients' recent connection faults. A refusal is soon followed by vaguer faults of the same
/// cause, which must not hide it. Thread-safe.
/// </summary>
internal sealed class ConnectionFaults(TimeProvider clock)
{
    /// <summary>The client repeats an unchanged fault every 30 seconds.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(45);

    private readonly Lock _gate = new();
    private ConnectionFault? _fault;
    private long _notedAt;

    public ConnectionFault? Current
    {
        get
        {
            lock (_gate)
            {
                return clock.GetElapsedTime(_notedAt) < Memory ? _fault : null;
            }
        }
    }

    public void Note(string text)
    {
        var fault = ConnectionFault.From(text);
        lock (_gate)
        {
            if (Current is not { IsRefusal: true } known || fault.Kind >= known.Kind)
            {
                _fault = fault;
                _notedAt = clock.GetTimestamp();
            }
        }
    }

    /// <summary>Forgets the fault, once the broker answers again.</summary>
    public void Clear()
    {
        lock (_gate)
        {
            _fault = null;
        }
    }
}
