using TorchSharp;

namespace Centroidal.Torch;

/// <summary>Takes tensors to any method or model, and points back.</summary>
public static class TensorPoints
{
    /// <summary>The rows of a tensor of shape (n, d).</summary>
    /// <remarks>
    /// A contiguous CPU tensor of float32 or float64 is viewed without a copy, and must be neither changed nor disposed
    /// of while a call reads the points. Any other is copied: narrower floats as float, and integers as double.
    /// </remarks>
    /// <exception cref="ClusteringException">The tensor has another shape, or complex values.</exception>
    public static Points AsPoints(this Tensor rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.dim() == 2 ? Sets(rows)[0] : throw new ClusteringException(DiagnosticCode.ShapeMismatch,
            $"The tensor has shape {TensorBatch.Text(rows.shape)}. Give one of shape (n, d).");
    }

    /// <summary>Copies the rows into a CPU tensor of shape (n, d), in their own precision.</summary>
    public static Tensor ToTensor(this Points points)
    {
        ArgumentNullException.ThrowIfNull(points);
        return points is Points<float> singles
            ? Copy(singles, ScalarType.Float32)
            : Copy((Points<double>)points, ScalarType.Float64);
    }

    /// <summary>Labels rows of shape (n, d) or (batch, n, d), all with this model.</summary>
    /// <returns>An int64 tensor of shape (n) or (batch, n), on the rows' device.</returns>
    /// <exception cref="ClusteringException">The rows cannot be used.</exception>
    public static Tensor Predict(
        this ClusteringModel model, Tensor rows, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var batch = new TensorBatch(rows);
        return batch.Integers(batch.Each(set => model.Predict(batch.Sets[set], threads, cancellationToken)));
    }

    /// <summary>Each instance of a tensor whose last two axes are rows and dimensions.</summary>
    internal static Points[] Sets(Tensor rows)
    {
        if (rows.is_complex())
        {
            throw new ClusteringException(DiagnosticCode.NotANumber,
                "The tensor holds complex values. Give their real and imaginary parts as separate columns.");
        }
        return rows.is_floating_point() && rows.dtype != ScalarType.Float64
            ? Sets<float>(rows, ScalarType.Float32)
            : Sets<double>(rows, ScalarType.Float64);
    }

    /// <summary>A copy of all the values, in order.</summary>
    internal static T[] Values<T>(Tensor values, ScalarType type) where T : unmanaged
    {
        using var scope = NewDisposeScope();
        return values.numel() == 0
            ? []
            : new TensorMemory<T>(Plain(values, type), 0, checked((int)values.numel())).GetSpan().ToArray();
    }

    private static Points[] Sets<T>(Tensor rows, ScalarType type) where T : unmanaged
    {
        var (count, size) = (rows.dim() == 2 ? 1 : rows.size(0), rows.size(-2) * rows.size(-1));
        if (size > Array.MaxLength)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{size} values are more than the {Array.MaxLength} that one set of a tensor may have. " +
                "Give the rows in batches to StreamedKMeans.");
        }
        using var scope = NewDisposeScope();
        var isPlain = rows is { device_type: DeviceType.CPU, is_sparse: false } && rows.dtype == type
            && rows.is_contiguous();
        var source = isPlain ? rows : Plain(rows, type);
        var sets = new Points[count];
        for (var set = 0; set < count; set++)
        {
            ReadOnlyMemory<T> values = size == 0 ? default : new TensorMemory<T>(source, set * size, (int)size).Memory;
            sets[set] = Points.Wrap(isPlain ? values : new ReadOnlyMemory<T>(values.ToArray()), (int)rows.size(-1));
        }
        return sets;
    }

    /// <summary>The values as a dense, contiguous CPU tensor of the type, in the caller's dispose scope.</summary>
    private static Tensor Plain(Tensor values, ScalarType type) =>
        (values.is_sparse ? values.detach().to_dense() : values.detach()).cpu().to_type(type).contiguous();

    private static Tensor Copy<T>(Points<T> points, ScalarType type) where T : unmanaged
    {
        var (result, width) = (empty([points.Count, points.Dimensions], type, CPU), points.Dimensions);
        // One span holds at most 2^31 values, so a larger tensor is filled in parts.
        for (int first = 0, count; first < points.Count; first += count)
        {
            count = Math.Min(points.Count - first, int.MaxValue / width);
            var target = new TensorMemory<T>(result, (long)first * width, count * width).GetSpan();
            for (var row = 0; row < count; row++)
                points[first + row].CopyTo(target[(row * width)..]);
        }
        return result;
    }
}
