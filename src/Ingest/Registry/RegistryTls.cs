using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>
/// Loads the registry's certificates. The platform verifies the server's chain, name and dates, and only its trusted
/// roots are changed.
/// </summary>
internal static class RegistryTls
{
    /// <exception cref="InputException">A certificate cannot be loaded.</exception>
    public static SslClientAuthenticationOptions For(RegistrySettings settings) => new()
    {
        CertificateChainPolicy = Load("CA", "a PEM file of certificates", settings.Authority, Trusting),
        ClientCertificateContext = Load(
            "KEYSTORE",
            $"a PKCS #12 file with a key, which {RegistrySettings.VariablePrefix}KEYSTORE_PASSWORD opens",
            settings.Keystore,
            path => Identity(path, settings.KeystorePassword)),
    };

    private static X509ChainPolicy Trusting(string path)
    {
        // As with the system's roots, revocation is not checked.
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        policy.CustomTrustStore.ImportFromPemFile(path);
        return policy.CustomTrustStore.Count > 0 ? policy : throw new CryptographicException();
    }

    private static SslStreamCertificateContext Identity(string path, string? password)
    {
        var chain = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
        var own = chain.FirstOrDefault(each => each.HasPrivateKey) ?? throw new CryptographicException();
        return SslStreamCertificateContext.Create(own, chain, offline: true);
    }

    /// <summary>The error leaves out the path, in case the variable holds the file's contents instead.</summary>
    private static T? Load<T>(string variable, string expected, string? path, Func<string, T> read)
        where T : class
    {
        try
        {
            return path is null ? null : read(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException(
                $"{RegistrySettings.VariablePrefix}{variable}: it cannot be loaded. Give the path of {expected}.");
        }
    }
}
