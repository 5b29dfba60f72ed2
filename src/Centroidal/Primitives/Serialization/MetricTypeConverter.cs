using System.ComponentModel;
using System.Globalization;

namespace Centroidal;

/// <summary>Reads a <see cref="Metric"/> from its name, which is how the configuration binder gets one.</summary>
internal sealed class MetricTypeConverter : TypeConverter
{
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) =>
        sourceType == typeof(string);

    public override object? ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
        value is string name ? Metric.Parse(name) : base.ConvertFrom(context, culture, value);
}
