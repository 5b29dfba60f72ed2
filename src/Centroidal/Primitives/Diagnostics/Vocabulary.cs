using System.Globalization;

namespace Centroidal;

/// <summary>
/// Words the facts of a <see cref="Diagnostic"/> for a C# caller. The command overrides it, to give rows their lines in
/// the file, columns their names and settings their flags.
/// </summary>
internal class Vocabulary
{
    public static Vocabulary Library { get; } = new();

    public virtual string Row(long index) => "Row " + (index + 1).ToString(CultureInfo.InvariantCulture);

    public virtual string Column(int index) => "column " + (index + 1).ToString(CultureInfo.InvariantCulture);

    public virtual string Setting(Setting setting) =>
        setting.Value is null ? setting.Name : $"{setting.Name} = {setting.Value}";
}
