using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;

namespace Centroidal.ML;

/// <summary>
/// All that this package needs of ML.NET's internals. ML.NET saves and loads only its own transformers, and has no
/// public way to make one from given centres, nor to reach the context behind a catalog of trainers.
/// </summary>
internal static class MlNetInternals
{
    public static IHostEnvironment EnvironmentOf(ClusteringCatalog.ClusteringTrainers catalog) =>
        (IHostEnvironment)Read(catalog, "IInternalCatalog", "Environment")!;

    /// <summary>The seed that the <see cref="MLContext"/> was given, if any.</summary>
    public static int? SeedOf(IHostEnvironment environment) =>
        (int?)Read(environment, "IHostEnvironmentInternal", "Seed");

    public static ClusteringPredictionTransformer<KMeansModelParameters> Transformer(
        IHostEnvironment environment, VBuffer<float>[] centres, DataViewSchema schema, string features)
    {
        var parameters = Create<KMeansModelParameters>(environment, centres.Length, centres, false);
        // The last two arguments are a threshold and its column, which clustering does not use.
        return Create<ClusteringPredictionTransformer<KMeansModelParameters>>(
            environment, parameters, schema, features, 0f, "Score");
    }

    private static object? Read(object owner, string contract, string property) =>
        (owner.GetType().GetInterface(contract)?.GetProperty(property) ?? throw Changed($"{contract}.{property}"))
        .GetValue(owner);

    private static T Create<T>(params object[] arguments)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        var constructor = typeof(T).GetConstructor(Any, Type.GetTypeArray(arguments))
            ?? throw Changed($"the constructor of {typeof(T).Name}");
        return (T)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    private static NotSupportedException Changed(string member) =>
        new($"This release of ML.NET has changed {member}. Use Microsoft.ML 6.0, or upgrade Centroidal.ML.");
}
