using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>
/// Parses the numbers that programs write, several times faster than <see cref="double.Parse(string)"/> and to the
/// same bits. It finds the end of the number as it goes, and declines whatever it cannot round with certainty.
/// </summary>
internal static class FastDoubleParser
{
    private const int MostDigits = 19;
    private const int LargestPower = 27;

    // For each power p from -27 to 27: 10^p = (Significands[i] + less than 1) * 2^Exponents[i], top bit set.
    private static readonly ulong[] Significands = new ulong[(2 * LargestPower) + 1];
    private static readonly int[] Exponents = TabulatePowers();

    private static ReadOnlySpan<double> ExactPowers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    /// <summary>Reads the number that begins at <paramref name="at"/>.</summary>
    /// <returns>The index after it, or -1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Read(ReadOnlySpan<byte> text, int at, byte decimalMark, out double value)
    {
        value = 0;
        if ((uint)at >= (uint)text.Length)
            return -1;
        var negative = text[at] == '-' ? 1 : 0;
        at += negative;

        var start = at;
        ulong digits = 0;
        for (uint digit; (uint)at < (uint)text.Length && (digit = (uint)(text[at] - '0')) <= 9; at++)
            digits = (digits * 10) + digit;
        int count = at - start, power = 0;
        if ((uint)at < (uint)text.Length && text[at] == decimalMark)
        {
            var fraction = ++at;
            for (; at <= text.Length - 8 && TryEightDigits(text.Slice(at, 8), out var eight); at += 8)
                digits = (digits * 100_000_000) + eight;
            for (uint digit; (uint)at < (uint)text.Length && (digit = (uint)(text[at] - '0')) <= 9; at++)
                digits = (digits * 10) + digit;
            power = fraction - at;
            count -= power;
            if (power == 0 && decimalMark != '.')
                return -1;
        }
        if (count == 0 || (count > MostDigits && count - LeadingZeros(text[start..at]) > MostDigits))
            return -1;
        if ((uint)at < (uint)text.Length && (text[at] | 0x20) == 'e')
        {
            var sign = ++at < text.Length && text[at] == '-' ? -1 : 1;
            at += at < text.Length && text[at] is (byte)'-' or (byte)'+' ? 1 : 0;
            int exponent = 0, first = at;
            for (uint digit; (uint)at < (uint)text.Length && (digit = (uint)(text[at] - '0')) <= 9; at++)
                exponent = (exponent * 10) + (int)digit;
            if (at - first is 0 or > 4)
                return -1;
            power += sign * exponent;
        }

        double magnitude;
        // Clinger's fast path: both operands are exact doubles, so the one rounding is correct.
        if (digits <= 1UL << 53 && power is >= -22 and <= 22)
            magnitude = power < 0 ? (long)digits / ExactPowers[-power] : (long)digits * ExactPowers[power];
        else if (double.IsNaN(magnitude = Scale(digits, power)))
            return -1;
        value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(magnitude) | ((long)negative << 63));
        return at;
    }

    /// <summary>
    /// The double nearest to digits x 10^power, by the Eisel-Lemire method with a 64-bit power of ten; or NaN where the
    /// product is too near a tie for that to settle the rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scale(ulong digits, int power)
    {
        if (digits == 0 || power is < -LargestPower or > LargestPower)
            return double.NaN;
        var shift = BitOperations.LeadingZeroCount(digits);
        // The true product is in [high, high + 2) x 2^64. Its top 53 bits are kept, and the rest decide the rounding.
        var high = Math.BigMul(digits << shift, Significands[power + LargestPower], out _);
        var spare = 10 + (int)(high >> 63);
        var half = 1UL << (spare - 1);
        var rest = high & ((half << 1) - 1);
        if (half - rest <= 1)
            return double.NaN;
        var significand = (high >> spare) + (rest > half ? 1UL : 0);
        var exponent = Exponents[power + LargestPower] + 64 + spare - shift;
        // The significand's own top bit adds one to the biased exponent, or two if rounding carried.
        return BitConverter.UInt64BitsToDouble(((ulong)(exponent + 1074) << 52) + significand);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryEightDigits(ReadOnlySpan<byte> text, out ulong number)
    {
        var lanes = BinaryPrimitives.ReadUInt64LittleEndian(text) ^ 0x30303030_30303030;
        var valid = (((lanes + 0x76767676_76767676) | lanes) & 0x80808080_80808080) == 0;
        // Neighbouring lanes merge into numbers of two digits, then four, then eight.
        lanes = ((lanes * 10) + (lanes >> 8)) & 0x00FF00FF_00FF00FF;
        lanes = ((lanes * 100) + (lanes >> 16)) & 0x0000FFFF_0000FFFF;
        number = ((lanes * 10_000) + (lanes >> 32)) & 0xFFFFFFFF;
        return valid;
    }

    private static int LeadingZeros(ReadOnlySpan<byte> number)
    {
        var zeros = 0;
        for (var i = 0; i < number.Length && number[i] <= '0'; i++)
            zeros += number[i] == '0' ? 1 : 0;
        return zeros;
    }

    private static int[] TabulatePowers()
    {
        var exponents = new int[Significands.Length];
        ulong five = 1;
        for (var power = 0; power <= LargestPower; power++, five *= 5)
        {
            // 10^-p is 2^-p / 5^p, whose bits come by long division; 5^27 is below 2^63, so nothing overflows.
            ulong quotient = 0, remainder = 1;
            var steps = 0;
            for (; power > 0 && quotient >> 63 == 0; steps++)
            {
                remainder <<= 1;
                quotient = (quotient << 1) + (remainder / five);
                remainder %= five;
            }
            (Significands[LargestPower - power], exponents[LargestPower - power]) = (quotient, -steps - power);
            var shift = BitOperations.LeadingZeroCount(five);
            (Significands[LargestPower + power], exponents[LargestPower + power]) = (five << shift, power - shift);
        }
        return exponents;
    }
}
