using System.Diagnostics;
using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

/// <summary>
/// Hosts in Linux network namespaces, each with a cable to one bridge. The bridge has a namespace of its own and no
/// host has a route off it, so the machine's network is untouched. Everything goes when this is disposed of.
/// </summary>
internal sealed class TestNetwork : IAsyncDisposable
{
    private const string Switch = "switch";

    private readonly string ip = Child.Installed("ip");
    private readonly string prefix = $"centroidal-{Guid.NewGuid().ToString()[..8]}-";
    private readonly List<string> namespaces = [];
    private readonly List<Child> children = [];
    private readonly ScratchFolder sockets = new();

    /// <summary>Makes hosts 1 to <paramref name="hosts"/>, or skips the test where that cannot be done.</summary>
    public static async Task<TestNetwork> Create(int hosts)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess && File.Exists("/dev/net/tun"),
            "Needs root on Linux, to make network namespaces and tap devices.");
        var network = new TestNetwork();
        try
        {
            var refusal = await Record.ExceptionAsync(() => network.AddNamespace(Switch));
            Assert.SkipWhen(refusal is not null, $"Needs the right to make network namespaces. {refusal?.Message}");
            await network.Configure(Switch, "link add lan up type bridge");
            for (var host = 1; host <= hosts; host++)
            {
                await network.AddNamespace($"{host}");
                await network.Configure(Switch,
                    $"link add port{host} up master lan type veth peer name eth0 netns {network.prefix}{host}");
                await network.Configure($"{host}",
                    "link set lo up", $"address add {Address(host)}/24 dev eth0", "link set eth0 up");
            }
            return network;
        }
        catch
        {
            await network.DisposeAsync();
            throw;
        }
    }

    public static string Address(int host) => $"198.51.100.{host}";

    /// <summary>Starts a program on a host.</summary>
    public Child Start(int host, params string[] command) => Start($"{host}", command);

    /// <summary>Takes a host off the bridge. Its link stays up, so packets vanish and no connection closes.</summary>
    public Task Cut(int host) => Configure(Switch, $"link set port{host} nomaster");

    public Task Heal(int host) => Configure(Switch, $"link set port{host} master lan");

    /// <summary>Passes a host's cable through a filter that delays each packet, in both directions.</summary>
    /// <remarks>VDE does this in user space, so the kernel need not have netem.</remarks>
    public async Task Delay(int host, int milliseconds, int jitter)
    {
        var (near, far, hub) = ($"near{host}", $"far{host}", sockets[$"hub{host}"]);
        await Configure(Switch,
            $"link add slow{host} up type bridge", $"tuntap add {near} mode tap", $"tuntap add {far} mode tap",
            $"link set {near} up master slow{host}", $"link set {far} up master lan",
            $"link set port{host} master slow{host}");
        var plug = Start(Switch, Child.Installed("vde_switch"), "--hub", "--tap", near, "--sock", hub);
        await Eventually.True(() => File.Exists(Path.Combine(hub, "ctl")), () => plug.Error);
        Start(Switch, Child.Installed("wirefilter"), "-v", $"{hub}:tap://{far}", "-d", $"{milliseconds}+{jitter}");
    }

    public async ValueTask DisposeAsync()
    {
        children.ForEach(child => child.Dispose());
        sockets.Dispose();
        foreach (var name in namespaces)
            await Ip("netns", "delete", name);
    }

    // VDE's programs end when their input does, so every child gets a pipe that stays open.
    private Child Start(string place, params string[] command)
    {
        children.Add(new Child(
            new ProcessStartInfo(ip, ["netns", "exec", prefix + place, .. command]) { RedirectStandardInput = true }));
        return children[^1];
    }

    private async Task AddNamespace(string place)
    {
        await Ip("netns", "add", prefix + place);
        namespaces.Add(prefix + place);
    }

    private async Task Configure(string place, params string[] commands)
    {
        foreach (var command in commands)
            await Ip(["-netns", prefix + place, .. command.Split(' ')]);
    }

    private async Task Ip(params string[] arguments)
    {
        using var child = new Child(ip, arguments);
        var (code, _, error) = await child.Finished();
        Assert.True(code == 0, $"ip {string.Join(' ', arguments)}: {error}");
    }
}
