using System.Collections.ObjectModel;
using System.Net;
using System.Net.Security;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using StreamSurvey.Readings;
using static StreamSurvey.Stream.Tests.RegistryStandIn;

namespace StreamSurvey.Stream.Tests;

/// <summary>With a private authority, the token reaches a server only if its certificate is wholly right.</summary>
public sealed class RegistryTlsTests : IDisposable
{
    private static readonly DateTimeOffset Now = TimeProvider.System.GetUtcNow();

    private readonly TempFolder _folder = new();
    private readonly X509Certificate2 _root = Authority("Root", issuer: null);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("root sent", true)]
    [InlineData("root omitted", true)]
    [InlineData("intermediate sent", true)]
    [InlineData("intermediate in the file", true)]
    [InlineData("intermediate omitted", false)]
    [InlineData("expired", false)]
    [InlineData("not yet valid", false)]
    [InlineData("other host", false)]
    [InlineData("for clients only", false)]
    [InlineData("other authority", false)]
    public async Task Token_ReachesOnlyAServerWithAValidCertificate(string server, bool isValid)
    {
        var intermediate = Authority("Intermediate", _root);
        var otherRoot = Authority("Other", issuer: null);
        X509Certificate2[] sent = server switch
        {
            "root sent" => [Leaf(_root), _root],
            "root omitted" => [Leaf(_root)],
            "intermediate sent" => [Leaf(intermediate), intermediate],
            "intermediate in the file" or "intermediate omitted" => [Leaf(intermediate)],
            "expired" => [Leaf(_root, fromDay: -3), _root],
            "not yet valid" => [Leaf(_root, fromDay: 1), _root],
            "other host" => [Leaf(_root, host: "other.invalid"), _root],
            "for clients only" => [Leaf(_root, isClient: true), _root],
            _ => [Leaf(otherRoot), otherRoot, _root],
        };
        X509Certificate2[] trusted = server == "intermediate in the file" ? [intermediate, _root] : [_root];
        await using var registry = await StartAsync(Serving(sent));
        using var client = registry.Client($"CA={Pem(trusted)}", "TOKEN=abc");

        var failure = Record.Exception(() => Assert.NotNull(client.Find(new(AvroId))));

        Assert.Equal(isValid ? ["Bearer abc"] : [], registry.Presented);
        if (isValid)
        {
            Assert.Null(failure);
        }
        else
        {
            Assert.Contains("no trusted connection", Assert.IsType<FormatUnavailableException>(failure).Message);
        }
    }

    [Fact]
    public async Task WithoutTheAuthority_ItsServerIsRefused()
    {
        await using var registry = await StartAsync(Serving(Leaf(_root), _root));
        using var client = registry.Client("TOKEN=abc");

        Assert.Throws<FormatUnavailableException>(() => client.Find(new(AvroId)));
        Assert.Empty(registry.Presented);
    }

    [Fact]
    public async Task Keystore_IdentifiesTheClient()
    {
        var own = Leaf(_root, isClient: true);
        var keystore = _folder.PathOf("client.p12");
        File.WriteAllBytes(keystore, own.Export(X509ContentType.Pkcs12, "pass"));
        var tls = Serving(Leaf(_root));
        tls.ClientCertificateRequired = true;
        tls.RemoteCertificateValidationCallback = (_, presented, _, _) => own.Equals(presented);
        await using var registry = await StartAsync(tls);
        using var known = registry.Client($"CA={Pem(_root)}", $"KEYSTORE={keystore}", "KEYSTORE_PASSWORD=pass");
        using var unknown = registry.Client($"CA={Pem(_root)}");

        Assert.NotNull(known.Find(new(AvroId)));
        Assert.Throws<FormatUnavailableException>(() => unknown.Find(new(AvroId)));
        Assert.Throws<InputException>(() => registry.Client($"KEYSTORE={keystore}", "KEYSTORE_PASSWORD=wrong"));
    }

    [Theory]
    [InlineData("CA", "absent")]
    [InlineData("CA", "text")]
    [InlineData("KEYSTORE", "absent")]
    [InlineData("KEYSTORE", "text")]
    public async Task UnusableFile_IsRefusedAtTheStart(string variable, string file)
    {
        _folder.Write("text", "No certificate.");
        await using var registry = await StartAsync();

        var refusal = Assert.Throws<InputException>(() => registry.Client($"{variable}={_folder.PathOf(file)}"));

        Assert.Contains($"_{variable}: it cannot be loaded", refusal.Message);
    }

    /// <summary>Sends exactly this chain. .NET would drop its root, which many other servers send.</summary>
    private static SslServerAuthenticationOptions Serving(params X509Certificate2[] chain)
    {
        var context = SslStreamCertificateContext.Create(chain[0], [], offline: true);
        AfterTheLeaf(context) = new(chain[1..]);
        return new() { ServerCertificateContext = context };
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<IntermediateCertificates>k__BackingField")]
    private static extern ref ReadOnlyCollection<X509Certificate2> AfterTheLeaf(SslStreamCertificateContext context);

    private static X509Certificate2 Authority(string name, X509Certificate2? issuer) =>
        Issue(name, issuer, -30, 30, X509BasicConstraintsExtension.CreateForCertificateAuthority());

    /// <summary>A certificate for 127.0.0.1 unless a host is named, which is valid for two days.</summary>
    private static X509Certificate2 Leaf(
        X509Certificate2 issuer, int fromDay = -1, string? host = null, bool isClient = false)
    {
        var names = new SubjectAlternativeNameBuilder();
        if (host is null)
        {
            names.AddIpAddress(IPAddress.Loopback);
        }
        else
        {
            names.AddDnsName(host);
        }

        var purpose = new Oid(isClient ? "1.3.6.1.5.5.7.3.2" : "1.3.6.1.5.5.7.3.1");
        return Issue(
            "Leaf", issuer, fromDay, fromDay + 2, names.Build(), new X509EnhancedKeyUsageExtension([purpose], false));
    }

    private static X509Certificate2 Issue(
        string name, X509Certificate2? issuer, int fromDay, int toDay, params X509Extension[] extensions)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name} {Guid.NewGuid()}", key, HashAlgorithmName.SHA256);
        Array.ForEach(extensions, request.CertificateExtensions.Add);
        var (from, to) = (Now.AddDays(fromDay), Now.AddDays(toDay));
        return issuer is null
            ? request.CreateSelfSigned(from, to)
            : request.Create(issuer, from, to, RandomNumberGenerator.GetBytes(8)).CopyWithPrivateKey(key);
    }

    private string Pem(params X509Certificate2[] certificates) =>
        _folder.Write("ca.pem", new X509Certificate2Collection(certificates).ExportCertificatePems());
}
