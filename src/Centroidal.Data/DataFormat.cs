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

    /// <summary>Float32 vectors, each preceded by its length.</summary>
    Fvecs,

    /// <summary>JSON Lines: one object or array a line.</summary>
    Jsonl,

    /// <summary>An Excel workbook.</summary>
    Excel,

    /// <summary>An Apache Parquet table.</summary>
    Parquet,
}
