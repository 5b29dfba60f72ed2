using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Centroidal.Data;

/// <summary>The start of a .npy file: a version, and a Python dictionary of type, order and shape.</summary>
internal static class NpyHeader
{
    /// <summary>
    /// The length of every header that is written, so that one can be replaced once the rows are counted.
    /// </summary>
    private const int WrittenBytes = 128;
    private const int LongestHeader = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static ArrayLayout Read(Source source, ReadOptions options)
    {
        var head = source.Head(LongestHeader);
        if (head.Length < 12 || !head.AsSpan().StartsWith(Magic) || head[6] is < 1 or > 3)
            throw Damaged(source);
        var start = head[6] == 1 ? 10 : 12;
        long length = start == 10
            ? BinaryPrimitives.ReadUInt16LittleEndian(head.AsSpan(8))
            : BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(8));
        if (start + length > head.Length)
            throw Damaged(source);

        var text = Encoding.Latin1.GetString(head, start, (int)length).Replace('"', '\'').Replace(" ", "");
        if (text.Contains("'descr':[", StringComparison.Ordinal))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} holds records with named fields. Save a plain array of numbers, or a CSV file.");
        }
        var descriptor = Between(text, "'descr':'", '\'') ?? throw Damaged(source);
        var columnMajor = text.Contains("'fortran_order':True", StringComparison.Ordinal);
        if (!columnMajor && !text.Contains("'fortran_order':False", StringComparison.Ordinal))
            throw Damaged(source);
        var axes = Between(text, "'shape':(", ')')?.Split(',', StringSplitOptions.RemoveEmptyEntries);
        var shape = new long[axes?.Length ?? throw Damaged(source)];
        for (var axis = 0; axis < shape.Length; axis++)
        {
            if (!long.TryParse(
                axes[axis].TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out shape[axis]))
                throw Damaged(source);
        }
        return new ArrayLayout(source, DataFormat.Npy, TypeOf(descriptor, source), shape, start + length, columnMajor,
            asSets: ArraySets.AreWanted(options));
    }

    /// <param name="stream">Where to write.</param>
    /// <param name="type">Such as "f4"; the byte order is this machine's.</param>
    /// <param name="rows">The first axis.</param>
    /// <param name="columns">The second axis, or null for a 1-D array.</param>
    public static void Write(Stream stream, string type, long rows, int? columns)
    {
        var order = BitConverter.IsLittleEndian ? '<' : '>';
        var shape = columns is null ? $"{rows}," : $"{rows}, {columns}";
        var text = $"{{'descr': '{order}{type}', 'fortran_order': False, 'shape': ({shape}), }}";
        stream.Write(Magic);
        stream.Write([1, 0, WrittenBytes - 10, 0]);
        stream.Write(Encoding.ASCII.GetBytes(text.PadRight(WrittenBytes - 11) + "\n"));
    }

    private static ElementType TypeOf(string descriptor, Source source)
    {
        if (descriptor is ['<' or '>' or '|' or '=', var kind, .. var digits]
            && ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var size)
            && new ElementType(kind, kind == 'U' ? 4 * size : size, descriptor[0] == '>') is { IsSupported: true } type)
        {
            return type;
        }
        throw new ClusteringException(DiagnosticCode.UnreadableFile,
            $"{source.Name} holds values of NumPy type {Wording.Quote(descriptor)}, which are not real numbers or " +
            $"plain text. Convert the array with astype(float), or astype(str) for labels.");
    }

    private static string? Between(string text, string opening, char closing)
    {
        var start = text.IndexOf(opening, StringComparison.Ordinal);
        var end = start < 0 ? -1 : text.IndexOf(closing, start + opening.Length);
        return end < 0 ? null : text[(start + opening.Length)..end];
    }

    private static ClusteringException Damaged(Source source) => new(DiagnosticCode.UnreadableFile,
        $"{source.Name} has no valid .npy header. It is truncated, damaged or in another format; save it again.");
}
