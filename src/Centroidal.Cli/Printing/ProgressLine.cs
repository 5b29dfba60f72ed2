namespace Centroidal.Cli;

/// <summary>One line of a terminal, rewritten as the work goes on. Work that ends at once shows nothing.</summary>
internal sealed class ProgressLine(TextWriter terminal, TimeProvider clock) : IProgress<FitProgress>
{
    private const double Pause = 0.2;

    private readonly Lock gate = new();
    private readonly long began = clock.GetTimestamp();
    private FitProgress stageStart, last;
    private double stageBegan, drawn;
    private int length;
    private bool isClosed;

    public void Report(FitProgress value)
    {
        lock (gate)
        {
            var now = clock.GetElapsedTime(began).TotalSeconds;
            if (value.Stage != last.Stage || value.Step < last.Step)
                (stageStart, stageBegan) = (value, now);
            last = value;
            if (isClosed || now < drawn + Pause)
                return;
            var inertia = value.Inertia is { } cost ? $", inertia {NumberText.Number(cost)}" : "";
            Draw(value.Fraction is { } fraction
                ? $"{(int)(100 * fraction)}% done, {value.Stage}{inertia}, {Time(now)} elapsed"
                : $"{value.Stage} {value.Step}/{value.MaxSteps}, {Time(now)} elapsed{Remaining(value, now)}");
            drawn = now;
        }
    }

    /// <summary>Erases the line, and ignores any later progress.</summary>
    public void Close()
    {
        lock (gate)
        {
            if (length > 0)
                Draw("");
            isClosed = true;
        }
    }

    private string Remaining(FitProgress value, double now) => value.Step - stageStart.Step is var done and > 0
        ? $", at most {Time((now - stageBegan) / done * (value.MaxSteps - value.Step))} remaining"
        : "";

    private static string Time(double seconds) => seconds < 120
        ? NumberText.Format(seconds, seconds < 10 ? "F1" : "F0") + " s"
        : NumberText.Format(seconds / 60, "F0") + " min";

    private void Draw(string text)
    {
        terminal.Write($"\r{text.PadRight(length)}\r");
        length = text.Length;
    }
}
