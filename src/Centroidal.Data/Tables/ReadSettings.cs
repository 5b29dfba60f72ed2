namespace Centroidal.Data;

/// <summary>The settings that this package's errors and notes give as remedies.</summary>
internal static class ReadSettings
{
    public static Setting Format => new("ReadOptions.Format");

    public static Setting Columns => new("ReadOptions.Columns");

    public static Setting Ignore => new("ReadOptions.Ignore");

    public static Setting Missing => new("ReadOptions.Missing");

    public static Setting MissingValues => new("ReadOptions.MissingValues");

    public static Setting Quote => new("ReadOptions.Quote");

    public static Setting Header => new("ReadOptions.Header");

    public static Setting Separator => new("ReadOptions.Separator");

    public static Setting DecimalMark => new("ReadOptions.DecimalMark");

    public static Setting Grouping => new("ReadOptions.Grouping");

    public static Setting Encoding => new("ReadOptions.Encoding");

    public static Setting Sheet => new("ReadOptions.Sheet");

    public static Setting SkipLines => new("ReadOptions.SkipLines");

    public static Setting Comment => new("ReadOptions.Comment");

    public static Setting Field => new("ReadOptions.Field");

    public static Setting Sets => new Setting("ReadOptions.TextColumns").To(ArraySets.Column);

    public static Setting Streaming => new("StreamedFile.Open");

    public static Setting Predict => new("ClusteringModel.Predict");

    public static Setting WriteCentroids => new("DataWriter.WriteCentroids");
}
