using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Centroidal.Distributed;

/// <summary>One member's side of mutual TLS: its own certificate, and the authorities that it trusts.</summary>
/// <remarks>
/// Whoever holds a certificate from one of those authorities is a member, under any host name. The system's
/// authorities are not trusted, and revocation is not checked.
/// </remarks>
public sealed class ClusterCertificates
{
    private readonly X509Certificate2 own;
    private readonly X509Certificate2Collection authorities;

    /// <param name="own">With its private key. A worker's must allow both server and client authentication.</param>
    /// <param name="authorities">The root certificates to trust, and any intermediate ones.</param>
    public ClusterCertificates(X509Certificate2 own, X509Certificate2Collection authorities)
    {
        ArgumentNullException.ThrowIfNull(own);
        ArgumentNullException.ThrowIfNull(authorities);
        if (!own.HasPrivateKey)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The certificate {own.Subject} has no private key. Load it with its key.");
        }
        if (authorities.Count == 0)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "There is no authority to trust. Supply the certificate of at least one.");
        }
        (this.own, this.authorities) = (own, [.. authorities]);
    }

    /// <summary>Reads PEM files.</summary>
    /// <param name="certificatePath">This member's certificate.</param>
    /// <param name="keyPath">Its unencrypted private key; null if that is in the same file.</param>
    /// <param name="authorityPath">The certificates to trust.</param>
    /// <exception cref="ClusteringException">A file is absent or holds something else.</exception>
    public static ClusterCertificates FromPemFiles(string certificatePath, string? keyPath, string authorityPath)
    {
        ArgumentNullException.ThrowIfNull(certificatePath);
        ArgumentNullException.ThrowIfNull(authorityPath);
        var reading = $"{certificatePath} with the key in {keyPath ?? "the same file"}";
        try
        {
            using var pair = X509Certificate2.CreateFromPemFile(certificatePath, keyPath);
            // Windows cannot use a key for TLS as it comes from PEM.
            var own = X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), null);
            reading = authorityPath;
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(authorityPath);
            return authorities.Count > 0 ? new ClusterCertificates(own, authorities)
                : throw new CryptographicException("It holds no certificate.");
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"Cannot read {reading}: {error.Message} Supply PEM files, with the key unencrypted.", error);
        }
    }

    /// <summary>Says now what the handshake would only hint at: this certificate has expired, say.</summary>
    internal void RequireUsable(bool asServer)
    {
        if (DateTime.Now < own.NotBefore || DateTime.Now > own.NotAfter)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The certificate {own.Subject} is valid only from {own.NotBefore:s} to {own.NotAfter:s}. Renew it.");
        }
        const string server = "1.3.6.1.5.5.7.3.1", client = "1.3.6.1.5.5.7.3.2";
        if (own.Extensions.OfType<X509EnhancedKeyUsageExtension>().FirstOrDefault()?.EnhancedKeyUsages is { } usages
            && (usages[client] is null || (asServer && usages[server] is null)))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The certificate {own.Subject} is not meant for this use. Issue one " +
                $"whose extended key usage has {(asServer ? "serverAuth and " : "")}clientAuth.");
        }
    }

    internal void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = own;
        tls.ClientCertificateMode = tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        // Members know each other by address, so a name proves nothing; the chain does.
        tls.RemoteCertificateValidation = (_, _, errors) =>
            errors is SslPolicyErrors.None or SslPolicyErrors.RemoteCertificateNameMismatch;
        tls.OnAuthenticateAsServer = (_, options) =>
            ((SslServerAuthenticationOptions)options.SslServerAuthenticationOptions).CertificateChainPolicy = Policy();
        tls.OnAuthenticateAsClient = (_, options) =>
        {
            options.TargetHost = Network.Name;
            ((SslClientAuthenticationOptions)options.SslClientAuthenticationOptions).CertificateChainPolicy = Policy();
        };
    }

    private X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            // Otherwise a stranger's certificate could make this process fetch any address.
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }
}
