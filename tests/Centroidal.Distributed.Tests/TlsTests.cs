using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

public sealed class TlsTests
{
    [Fact]
    public async Task Only_clients_with_a_trusted_certificate_are_served()
    {
        using var root = new ScratchFolder();
        using Authority ours = new(), theirs = new();
        var settings = Loopback.NewCluster() with { Certificates = ours.Issue() };
        using var log = new MemoryLog();
        await using var first = await Worker.StartAsync(
            new WorkerOptions(root.Root) { Cluster = settings with { LoggerFactory = log } });
        await using var second = await Worker.StartAsync(new WorkerOptions(root.Root) { Cluster = settings });

        // The trusted client goes first, so that the others cannot fail merely because the code is cold.
        var rows = Sample.Blobs(200, 3, 4);
        var trusted = settings with { Certificates = ours.Issue(usages: Authority.Client) };
        await using (var cluster = await WorkerCluster.ConnectAsync(trusted))
        {
            using var fit = await cluster.FitAsync(root.Save("rows.npy", rows), Fits.From(rows, 4));
            Assert.Equal(2, fit.WorkerCount);
            Fits.AssertSame(KMeans.Fit(rows, Fits.From(rows, 4)), fit);
        }

        await log.Has("dropped its rows, since the fit is over");
        Assert.Matches(@"Fit \w{8}: loaded rows (1 to 100|101 to 200) of .*rows.npy", log.Text);
        Assert.DoesNotContain("Refused", log.Text);

        await Task.WhenAll(
            AssertRefused(null, "supply a certificate"),
            AssertRefused(theirs.Issue(trusting: ours), "trust the authority"),
            AssertRefused(ours.Issue(trusting: theirs), "trust the authority"));
        await log.Has("Warning: Refused a connection from 127.0.0.1: it does not use TLS");
        await log.Has("Warning: Refused a connection from 127.0.0.1: the TLS handshake failed");
        Assert.Equal(2, log.Text.AsSpan().Count("Refused"));

        await second.DisposeAsync();
        Assert.True(second.Completion.IsCompletedSuccessfully);
        await log.Has($"Worker {second.EndPoint} joined. Workers now: 2.");
        await log.Has($"Worker {second.EndPoint} left. Workers now: 1.");

        async Task AssertRefused(ClusterCertificates? certificates, string advice)
        {
            var error = await Assert.ThrowsAsync<ClusterUnavailableException>(() => WorkerCluster.ConnectAsync(
                settings with { Certificates = certificates, Timeout = TimeSpan.FromSeconds(4) }));
            Assert.Contains(advice, error.Message);
        }
    }

    [Fact]
    public void A_certificate_that_cannot_work_is_explained_before_any_handshake()
    {
        using var authority = new Authority();
        AssertRefused("Renew it", () => authority.Issue(daysLeft: -1).RequireUsable(asServer: false));
        AssertRefused("serverAuth", () => authority.Issue(usages: Authority.Client).RequireUsable(asServer: true));
        var (certificate, key) = authority.IssueFiles();
        AssertRefused("the same file", () => ClusterCertificates.FromPemFiles(certificate, null, authority.RootFile));
        AssertRefused("no certificate", () => ClusterCertificates.FromPemFiles(certificate, key, key));
        AssertRefused("Cannot read", () => ClusterCertificates.FromPemFiles(certificate + "x", key, key));

        static void AssertRefused(string words, Action action) =>
            Assert.Contains(words, Assert.Throws<ClusteringException>(action).Message);
    }
}
