using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

/// <summary>A certificate authority that lasts for one test, with its PEM files in a scratch folder.</summary>
internal sealed class Authority : IDisposable
{
    public const string Server = "1.3.6.1.5.5.7.3.1", Client = "1.3.6.1.5.5.7.3.2";

    private readonly ScratchFolder folder = new();
    private readonly X509Certificate2 root;

    public Authority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        // Every authority has the same name, so only signatures tell them apart.
        var request = new CertificateRequest("CN=authority", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        root = request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-9), DateTimeOffset.Now.AddDays(9));
        RootFile = folder.Write("root.pem", root.ExportCertificatePem());
    }

    public string RootFile { get; }

    public (string Certificate, string Key) IssueFiles(int daysLeft = 1, params string[] usages)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=member", key, HashAlgorithmName.SHA256);
        var allowed = new OidCollection();
        foreach (var usage in usages is [] ? [Server, Client] : usages)
            allowed.Add(new Oid(usage));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(allowed, false));
        var (serial, now) = (Guid.NewGuid(), DateTimeOffset.Now);
        using var certificate = request.Create(root, now.AddDays(-5), now.AddDays(daysLeft), serial.ToByteArray());
        return (folder.Write($"{serial}.pem", certificate.ExportCertificatePem()),
            folder.Write($"{serial}.key", key.ExportPkcs8PrivateKeyPem()));
    }

    public ClusterCertificates Issue(Authority? trusting = null, int daysLeft = 1, params string[] usages)
    {
        var (certificate, key) = IssueFiles(daysLeft, usages);
        return ClusterCertificates.FromPemFiles(certificate, key, (trusting ?? this).RootFile);
    }

    public void Dispose()
    {
        root.Dispose();
        folder.Dispose();
    }
}
