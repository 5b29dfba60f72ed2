using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>Rows that are already on a device. They are read where they are, and never changed.</summary>
public sealed class DevicePoints
{
    private readonly RowViews views;

    private DevicePoints(ArrayView<float> singles, ArrayView<double> doubles, int dimensions, ArrayView<double> weights)
    {
        Require.AtLeast(dimensions, 1, "The number of dimensions");
        var (rows, rest) = Math.DivRem(singles.Length + doubles.Length, dimensions);
        if (rest != 0 || rows is 0 or > int.MaxValue)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{singles.Length + doubles.Length} values do not make from 1 to " +
                $"{int.MaxValue} whole rows of {dimensions}. Check the number of dimensions.");
        }
        if (weights.Length > 0)
            Require.OnePerRow((int)Math.Min(weights.Length, int.MaxValue), (int)rows, "weights");
        views = new RowViews
        {
            Singles = singles,
            Doubles = doubles,
            Weights = weights,
            Count = (int)rows,
            Dimensions = dimensions,
        };
    }

    /// <inheritdoc cref="Points.Count"/>
    public int Count => views.Count;

    /// <inheritdoc cref="Points.Dimensions"/>
    public int Dimensions => views.Dimensions;

    /// <summary>Views values, row after row. Whatever writes them must have finished before they are used.</summary>
    /// <param name="values">The values.</param>
    /// <param name="dimensions">The number of values in each row.</param>
    /// <param name="weights">One weight per row, or nothing.</param>
    public static DevicePoints Wrap(ArrayView<float> values, int dimensions, ArrayView<double> weights = default) =>
        new(values, default, dimensions, weights);

    /// <inheritdoc cref="Wrap(ArrayView{float}, int, ArrayView{double})"/>
    public static DevicePoints Wrap(ArrayView<double> values, int dimensions, ArrayView<double> weights = default) =>
        new(default, values, dimensions, weights);

    internal static void RequireOn<T>(GpuDevice device, ArrayView<T> view) where T : unmanaged
    {
        if (view.Length > 0 && (view.GetAccelerator() != device.Accelerator || ((IArrayView)view).Buffer.IsDisposed))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "A buffer is disposed of, or belongs to another accelerator. Allocate it " +
                "with this device's, or make the device with GpuDevice.From.");
        }
    }

    internal RowViews ViewsOn(GpuDevice device)
    {
        RequireOn(device, views.Singles);
        RequireOn(device, views.Doubles);
        RequireOn(device, views.Weights);
        return views;
    }
}
