using Centroidal.Gpu;

namespace Centroidal.Cli;

internal sealed class CheckDeviceCommand : Command
{
    private static readonly Flag Rows = new("--rows", "N",
        "The number of rows. Default: 200000; 200 on the simulator.");

    private static readonly Flag Dimensions = new("--dimensions", "N", "The number of columns. Default: 128.");
    private static readonly Flag K = new("-k", "N", "The number of centres. Default: 500; 10 on the simulator.");

    public override string Name => "check-device";

    public override string[] Operands => ["cuda|opencl|simulator"];

    public override string Purpose => "Compare a GPU's answers with the CPU's, and time both.";

    public override string Details => "Runs every kernel on made-up rows, and fails if any row gets another answer " +
        "than on the CPU. The GPU code has not yet run on a real card, so run this before relying on --device.";

    public override string[] Examples => ["centroidal check-device simulator --dimensions 16"];

    public override FlagGroup[] Groups => [new("Rows", [Rows, Dimensions, K]), Session.Flags];

    public override void Run(Session session)
    {
        var (arguments, summary) = (session.Arguments, session.Summary);
        var name = arguments.Operands[0];
        var kind = name switch
        {
            "cuda" => DeviceKind.Cuda,
            "opencl" => DeviceKind.OpenCL,
            "simulator" => DeviceKind.Simulator,
            _ => throw new UsageException($"check-device checks cuda, opencl or simulator, not '{name}'."),
        };
        var isSlow = kind == DeviceKind.Simulator;
        var rows = arguments.Integer(Rows, 110) ?? (isSlow ? 200 : 200_000);
        var k = arguments.Integer(K, 1) ?? Math.Min(isSlow ? 10 : 500, rows / 10);
        var dimensions = arguments.Integer(Dimensions, 1) ?? 128;
        if (rows < 10L * k)
            throw new UsageException($"{k} centres need {10L * k} rows, not {rows}. Raise --rows, or lower -k.");

        using var device = GpuDevice.Open(kind);
        var checks = session.Timed("fit", () =>
            DeviceCheck.Run(device, rows, dimensions, k, session.Threads, session.Progress, session.Cancellation));
        var title = DeviceEngine.TitleOf(device, kind);
        var faults = checks.Where(check => check.Differences > 0)
            .Select(check => $"{check.Differences} of {check.Rows} rows in {check.Name}").ToArray();
        if (faults.Length > 0)
        {
            throw new FailureException($"The answers on {title} differ from the CPU's: {string.Join("; ", faults)}. " +
                "Do not use it, and please report this with the driver's version.");
        }

        summary.Facts.Add("device", name).Add("rows", rows).Add("dimensions", dimensions).Add("clusters", k)
            .Add("checks", checks.Select(check => new Facts().Add("name", check.Name).Add("rows", check.Rows)
                .Add("cpuSeconds", check.CpuTime.TotalSeconds).Add("deviceSeconds", check.DeviceTime.TotalSeconds)));
        summary.Line($"Every answer on {title} is the CPU's, with {Wording.Count(dimensions, "column")} and " +
            $"{Wording.Count(k, "centre")}.");
        summary.Table(new TextTable(checks.Count, "check").Text("work", i => checks[i].Name)
            .Figures("rows", i => Wording.Whole(checks[i].Rows))
            .Figures("CPU ms", i => NumberText.Format(checks[i].CpuTime.TotalMilliseconds, "F1"))
            .Figures("device ms", i => NumberText.Format(checks[i].DeviceTime.TotalMilliseconds, "F1"))
            .Figures("speed-up", i => NumberText.Format(checks[i].CpuTime / checks[i].DeviceTime, "F2")));
        summary.Line($"The CPU had {Wording.Count(session.Threads, "thread")}. The device's times include transfers.");
    }
}
