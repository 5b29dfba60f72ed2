using Centroidal.Data;
using Centroidal.Plots;

namespace Centroidal.Cli;

/// <summary>Sorts the set-aside columns into those that name a report's rows and those that explain them.</summary>
internal sealed class ReportColumns
{
    private const int MostColumns = 60;

    private readonly Input input;
    private readonly TextColumn? key, name;

    /// <param name="session">The run.</param>
    /// <param name="input">The data.</param>
    /// <param name="given">The columns of --describe, which take the place of those that were set aside.</param>
    public ReportColumns(Session session, Input input, IReadOnlyList<TextColumn>? given)
    {
        this.input = input;
        var data = input.Data;
        SetAsideColumn[] aside = [.. data.SetAside
            .Where(column => column.Reason == SetAsideReason.Id || (data.HoldsText(column)
                && column.Reason is SetAsideReason.Text or SetAsideReason.Ignored or SetAsideReason.Unused))
            .Take(MostColumns)];
        var columns = data.ReadText(Array.ConvertAll(aside, column => column.Name), session.Cancellation);
        var (names, others) = (new List<TextColumn>(), new List<TextColumn>());
        foreach (var (column, cells) in aside.Zip(columns))
        {
            if (Dates.IsDateText(cells.Values[0]))
                continue;
            var holdsNames = new ColumnContent(cells).HoldsNames;
            if (column.Reason == SetAsideReason.Id || (holdsNames && cells.Values.All(HasDigit)))
                key ??= cells;
            else
                (holdsNames ? names : others).Add(cells);
        }
        name = names.FirstOrDefault();
        // Names say what a cluster holds only when its columns cannot, as with the vectors of words or titles.
        var isVector = ColumnChoice.Meaningful(data.ColumnNames, data.ColumnNames.Count, areDescribed: true) is [];
        Describe = given ?? (isVector && data.Categories.Count == 0 ? [.. names, .. others] : others);

        static bool HasDigit(string? cell) =>
            cell.AsSpan().ContainsAnyInRange('0', '9') && !cell.AsSpan().Contains(' ');
    }

    public IReadOnlyList<TextColumn> Describe { get; }

    /// <summary>"Ada (id 17)", or the one of these that the row has, or else its place in the file.</summary>
    public string NameOf(int row)
    {
        var id = key?.Values[row] is not [_, ..] cell ? null : cell.All(char.IsAsciiDigit) ? $"id {cell}" : cell;
        return name?.Values[row] is not [_, ..] own ? id ?? input.Place(row) : id is null ? own : $"{own} ({id})";
    }
}
