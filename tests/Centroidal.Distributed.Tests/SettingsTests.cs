using System.Net;

namespace Centroidal.Distributed.Tests;

/// <summary>These only check settings. None listens or connects.</summary>
public sealed class SettingsTests
{
    private static readonly WorkerOptions InRedis = new(".") { Cluster = new() { Address = "redis://localhost" } };

    [Fact]
    public void By_default_everything_is_on_loopback_without_a_server()
    {
        var options = new WorkerOptions(".");
        Assert.Equal(IPAddress.Loopback, options.Listen);
        Assert.Equal(new ClusterAddress(30000, null), options.Check());
    }

    [Theory]
    [InlineData("192.0.2.1")]
    [InlineData("2001:db8::1")]
    [InlineData("0.0.0.0")]
    [InlineData("::")]
    public void Any_address_but_loopback_needs_mutual_tls(string address) =>
        AssertRefused("needs mutual TLS", InRedis with { Listen = IPAddress.Parse(address) });

    [Fact]
    public void With_mutual_tls_another_address_passes_the_check()
    {
        using var authority = new Authority();
        var options = InRedis with
        {
            Listen = IPAddress.Parse("192.0.2.1"),
            Cluster = InRedis.Cluster with { Certificates = authority.Issue() },
        };
        Assert.NotNull(options.Check().Redis);
        AssertRefused("Nobody can reach", options with { Listen = IPAddress.Any });
        AssertRefused("use redis://HOST", options with { Cluster = options.Cluster with { Address = "localhost" } });
    }

    [Fact]
    public void Ports_and_timeouts_are_checked()
    {
        AssertRefused("from 1 to 65534", InRedis with { Port = 65535 });
        AssertRefused("choose their own ports", new WorkerOptions(".") { Port = 4000 });
        AssertRefused("timeout", new WorkerOptions(".") { Cluster = new() { Timeout = TimeSpan.Zero } });
        AssertRefused("a second to an hour", new WorkerOptions(".") { FailureTimeout = TimeSpan.Zero });
    }

    [Theory]
    [InlineData("")]
    [InlineData("localhost:0")]
    [InlineData("localhost:65535")]
    [InlineData("localhost:+80")]
    [InlineData("elsewhere.invalid:30000")]
    [InlineData("http://localhost")]
    [InlineData("redis://")]
    [InlineData("redis://:hunter2@localhost/first")]
    public void Other_addresses_are_refused_without_showing_a_password(string text)
    {
        var message = Assert.Throws<ClusteringException>(() => ClusterAddress.Parse(text)).Message;
        Assert.Contains("is not a cluster's address", message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void A_redis_address_gives_every_setting()
    {
        var settings = new WorkerClusterOptions { Address = "rediss://me:p%40ss@localhost:7000/3" };
        var redis = settings.Check().Redis;
        Assert.Equal(("me", "p@ss", true, 3), (redis.User, redis.Password, redis.Ssl, redis.DefaultDatabase));
        Assert.Equal(new DnsEndPoint("localhost", 7000), Assert.Single(redis.EndPoints));
        Assert.Equal("rediss://localhost:7000/3", settings.ToString());
        Assert.Equal(5000, redis.ConnectTimeout);
        Assert.Equal(50_000, (settings with { Timeout = TimeSpan.FromMinutes(10) }).Check().Redis.ConnectTimeout);
    }

    private static void AssertRefused(string words, WorkerOptions options) =>
        Assert.Contains(words, Assert.Throws<ClusteringException>(options.Check).Message);
}
