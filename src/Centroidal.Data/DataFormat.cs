namespace Centroidal.Data;

/// <summary>The kinds of file that can be read.</summary>
public enum DataFormat
{
    /// <summary>Text whose cells are separated by commas, semicolons, tabs, bars or spaces.</summary>
    Csv,

    /// <summary>A NumPy array.</summary>
    Npy,

    /// <summary>The format of the MNIST images and labels.</summary>
    Idx,

    /// <summary>Vectors, each preceded by its length: float32, or integers in .bvecs and .ivecs files.</summary>
    Fvecs,

    /// <summary>JSON: one object or array a line, or one document that holds a table.</summary>
    Jsonl,

    /// <summary>An Excel workbook.</summary>
    Excel,

    /// <summary>An Apache Parquet table.</summary>
    Parquet,

    /// <summary>The counts of rows and columns, then float32 values, or bytes in .u8bin and .i8bin files.</summary>
    Fbin,

    /// <summary>A tensor of a .safetensors file.</summary>
    Safetensors,

    /// <summary>A sparse matrix that SciPy saved as .npz. Other .npz files are archives of <see cref="Npy"/>.</summary>
    Scipy,

    /// <summary>A Matrix Market file, read as sparse rows.</summary>
    Mtx,

    /// <summary>The sparse rows of libsvm and SVMlight, such as <c>1 3:0.5 7:1.2</c>.</summary>
    Libsvm,
}
