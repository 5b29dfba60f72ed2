using Microsoft.Extensions.DependencyInjection;

namespace Centroidal.Distributed;

/// <summary>Puts Centroidal's grains in an application's own silo.</summary>
public static class SiloBuilderExtensions
{
    /// <summary>Lets the silo hold shards. Its addresses, membership and security stay the application's.</summary>
    /// <param name="silo">The silo.</param>
    /// <param name="dataRoot">The folder outside which the shards read nothing.</param>
    /// <param name="threads">The most threads to compute on; 0 means one per processor.</param>
    /// <exception cref="ClusteringException">There is no such folder.</exception>
    public static ISiloBuilder AddCentroidal(this ISiloBuilder silo, string dataRoot, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(silo);
        Require.AtLeast(threads, 0, "The number of threads");
        var root = new DataRoot(dataRoot);
        silo.Services.AddSingleton(services => new ShardExecutor(root, threads, Log.From(services)));
        return silo;
    }
}
