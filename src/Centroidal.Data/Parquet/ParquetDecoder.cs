using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace Centroidal.Data;

/// <summary>Turns the values that Parquet stores for a column into the .NET type that they stand for.</summary>
/// <param name="Type">That type.</param>
/// <param name="Read">Fills in the levels, and returns the values that are not null.</param>
internal sealed record ParquetDecoder(Type Type, Func<ColumnReader, ParquetLevels, Array> Read)
{
    public const int BatchEntries = 1 << 14;

    private const int JulianDayOf1970 = 2_440_588;

    public static ParquetDecoder For(ColumnDescriptor leaf)
    {
        using var logical = leaf.LogicalType;
        var (scale, length) = (leaf.TypeScale, leaf.TypeLength);
        return (leaf.PhysicalType, logical) switch
        {
            (PhysicalType.Boolean, _) => Of<bool, bool>(null),
            (PhysicalType.Float, _) => Of<float, float>(null),
            (PhysicalType.Double, _) => Of<double, double>(null),
            (PhysicalType.Int32, IntLogicalType { BitWidth: <= 16, IsSigned: true }) => Of((int n) => (short)n),
            (PhysicalType.Int32, IntLogicalType { BitWidth: <= 16 }) => Of((int n) => (ushort)n),
            (PhysicalType.Int32, IntLogicalType { IsSigned: false }) => Of((int n) => (uint)n),
            (PhysicalType.Int32, DecimalLogicalType) => Of((int n) => Scaled(n, scale)),
            (PhysicalType.Int32, DateLogicalType) =>
                Of((int days) => DateOnly.FromDateTime(Moment((Int128)days * TimeSpan.TicksPerDay))),
            (PhysicalType.Int32, TimeLogicalType) => Of((int n) => TimeSpan.FromMilliseconds(n)),
            (PhysicalType.Int32, _) => Of<int, int>(null),
            (PhysicalType.Int64, IntLogicalType { IsSigned: false }) => Of((long n) => (ulong)n),
            (PhysicalType.Int64, DecimalLogicalType) => Of((long n) => Scaled(n, scale)),
            (PhysicalType.Int64, TimestampLogicalType { TimeUnit: var unit }) => Of((long n) => Moment(Ticks(n, unit))),
            (PhysicalType.Int64, TimeLogicalType { TimeUnit: var unit }) =>
                Of((long n) => new TimeSpan((long)Ticks(n, unit))),
            (PhysicalType.Int64, _) => Of<long, long>(null),
            // The nanoseconds of the day, and then the Julian day.
            (PhysicalType.Int96, _) => Of((Int96 n) => Moment(Ticks(((long)n.B << 32) | (uint)n.A, TimeUnit.Nanos)
                + (((Int128)n.C - JulianDayOf1970) * TimeSpan.TicksPerDay))),
            (_, DecimalLogicalType) => OfBytes(bytes => Scaled(new BigInteger(bytes, isBigEndian: true), scale)),
            (_, Float16LogicalType) => OfBytes(bytes => (float)BitConverter.ToHalf(bytes)),
            (_, UuidLogicalType) => OfBytes(bytes => new Guid(bytes, bigEndian: true)),
            _ => OfBytes(bytes => new ReadOnlyMemory<byte>(bytes)),
        };

        ParquetDecoder OfBytes<T>(Func<byte[], T> convert) where T : struct =>
            leaf.PhysicalType == PhysicalType.ByteArray
                ? Of((ByteArray value) => convert(Copy(value.Pointer, value.Length)))
                : Of((FixedLenByteArray value) => convert(Copy(value.Pointer, length)));
    }

    /// <param name="convert">Null if the stored values need no conversion.</param>
    private static ParquetDecoder Of<TStored, T>(Func<TStored, T>? convert)
        where TStored : unmanaged where T : struct =>
        new(typeof(T), (column, levels) =>
        {
            var values = HugePages.Array<T>(levels.Entries);
            var size = Math.Min(levels.Entries, BatchEntries);
            var (definitions, repetitions, stored) = (new short[size], new short[size], new TStored[size]);
            for (int entries = 0, filled = 0, count; entries < levels.Entries; entries += count)
            {
                var target = convert is null ? ((TStored[])(object)values).AsSpan(filled) : stored;
                count = (int)((ColumnReader<TStored>)column).ReadBatch(
                    Math.Min(size, levels.Entries - entries), definitions, repetitions, target, out var present);
                if (count == 0)
                    throw new InvalidDataException("A column has fewer values than the footer says");
                levels.Add<short>(definitions.AsSpan(0, count), repetitions.AsSpan(0, count));
                for (var i = 0; convert is not null && i < present; i++)
                    values[filled + i] = convert(stored[i]);
                filled += (int)present;
            }
            return values;
        });

    private static byte[] Copy(IntPtr start, int length)
    {
        var bytes = new byte[length];
        if (length > 0)
            Marshal.Copy(start, bytes, 0, length);
        return bytes;
    }

    private static decimal Scaled(BigInteger digits, int scale) => decimal.Parse(
        FormattableString.Invariant($"{digits}E-{scale}"), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static Int128 Ticks(Int128 count, TimeUnit unit) => unit switch
    {
        TimeUnit.Millis => count * TimeSpan.TicksPerMillisecond,
        TimeUnit.Micros => count * TimeSpan.TicksPerMicrosecond,
        _ => count / TimeSpan.NanosecondsPerTick,
    };

    /// <summary>Databases write "infinity" as a time beyond the calendar, which becomes the calendar's end.</summary>
    private static DateTime Moment(Int128 ticksFrom1970) =>
        new((long)Int128.Clamp(ticksFrom1970 + DateTime.UnixEpoch.Ticks, 0, DateTime.MaxValue.Ticks));
}
