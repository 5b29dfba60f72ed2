using System.Globalization;

namespace Centroidal.Cli.Tests;

public sealed class OutputTests : Workspace
{
    [Theory]
    [InlineData(2, "--output broken.csv", "also an input")]
    [InlineData(2, "--truth customers.csv --labels sub/../customers.csv", "also an input")]
    [InlineData(2, "--labels a.csv --centroids a.csv", "would both write")]
    [InlineData(2, "--labels a.xlsx", ".npy")]
    [InlineData(2, "--output a.npy", ".csv")]
    [InlineData(2, "--plot a.jpg", ".png or .svg")]
    [InlineData(2, "--report a.pdf", ".html")]
    [InlineData(2, "--model -", "ordinary file")]
    [InlineData(1, "--labels absent/a.csv", "folder does not exist")]
    [InlineData(1, "--model sub/", "is a folder")]
    [InlineData(1, "--steps broken.csv/frames/", "a file is in its way")]
    public void A_path_is_refused_before_the_data_is_read(int code, string flags, string phrase)
    {
        Directory.CreateDirectory(PathOf("sub"));
        Write("broken.csv", "");
        Fails(code, $"fit broken.csv {flags}", phrase);
    }

    [Fact]
    public void Links_are_seen_through_and_kept()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege there.");
        File.CreateSymbolicLink(PathOf("alias.csv"), "customers.csv");
        Fails(2, "fit customers.csv --output alias.csv", "also an input");
        Directory.CreateSymbolicLink(PathOf("here"), Root);
        Assert.Equal(2, Run("fit customers.csv --output here/customers.csv").Code);

        Write("real.csv", "earlier");
        File.CreateSymbolicLink(PathOf("link.csv"), "real.csv");
        Succeeds("fit customers.csv -k 2 --labels link.csv");
        Assert.Equal(241, Lines("real.csv").Length);
    }

    [Fact]
    public void An_unwritable_folder_is_found_first()
    {
        if (OperatingSystem.IsWindows() || (Environment.IsPrivilegedProcess && !OperatingSystem.IsLinux()))
        {
            Assert.Skip("Needs Unix permissions that bind this user.");
            return;
        }
        Directory.CreateDirectory(PathOf("locked"), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        // Permissions do not bind root, but nobody may create a file in /sys.
        var folder = Environment.IsPrivilegedProcess ? "/sys" : "locked";
        Fails(1, $"fit absent.csv --labels {folder}/a.csv", $"{folder}/a.csv");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_full_disk_or_ctrl_c_at_the_last_file_leaves_every_earlier_one(bool cancel)
    {
        Write("first.csv", "earlier");
        Write("second.csv", "earlier");
        using var cancellation = new CancellationTokenSource();
        var arguments = Parser.Parse(
            Words("fit customers.csv --labels first.csv --output second.csv"), TextWriter.Null);
        var files = new OutputFiles(arguments, new Summary(), cancellation.Token);
        files.Check();
        files.Write(LabelFiles.Labels, path => File.WriteAllText(path, "new"));
        var error = Record.Exception(() =>
        {
            files.Write(LabelFiles.Output, path =>
            {
                File.WriteAllText(path, "half");
                if (!cancel)
                    throw new IOException($"No space left on device : '{path}'");
                cancellation.Cancel();
            });
            files.Publish();
        });
        files.Discard();
        Assert.Equal(cancel, error is OperationCanceledException);
        Assert.Equal(!cancel, error.Message.Contains("second.csv cannot be written: No space left on device."));
        Assert.Equal(["customers.csv", "first.csv", "second.csv"], Entries());
        Assert.Equal(("earlier", "earlier"), (Read("first.csv"), Read("second.csv")));
    }

    [Fact]
    public void Cancelling_during_the_start_gives_130_and_no_file()
    {
        Succeeds("generate blobs --rows 60000 --dimensions 64 -o data.npy");
        using var cancellation = new CancellationTokenSource();
        using var progress = new Watcher(text =>
        {
            if (text.Contains("% done, searching, inertia"))
                cancellation.Cancel();
        });
        var outcome = Run("fit data.npy -k 20000 --labels labels.npy --model model.json", "",
            progress, cancellation.Token);
        Assert.Equal((130, ""), (outcome.Code, outcome.Output));
        Assert.Equal(["customers.csv", "data.npy"], Entries());
    }

    [Fact]
    public void Progress_tells_the_pass_and_the_times_and_then_wipes_itself()
    {
        var (terminal, clock) = (new StringWriter(), new Clock());
        var line = new ProgressLine(terminal, clock);
        line.Report(new FitProgress("pass", 1, 10));
        Assert.Equal("", terminal.ToString());
        clock.Seconds = 2;
        line.Report(new FitProgress("pass", 2, 10));
        line.Close();
        const string Text = "pass 2/10, 2.0 s elapsed, at most 16 s remaining";
        Assert.Equal($"\r{Text}\r\r{new string(' ', Text.Length)}\r", terminal.ToString());
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_locale_changes_nothing(string locale)
    {
        string[] Results() =>
        [
            Succeeds("fit customers.csv --method MINIBATCH --scale MINMAX --pca 0.9 --tol 0.001 " +
                "--columns INCOME,VISITS,AGE --truth segment --centroids centres.csv --model model.json"),
            Read("centres.csv"),
            Read("model.json"),
            Succeeds("sweep customers.csv --scale standard --method dbscan --eps 0.5..0.7:0.1"),
            Succeeds("generate moons"),
        ];
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var expected = Results();
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        Assert.SkipUnless($"{0.5}" == "0,5", "This machine has no data for other locales.");
        Assert.Equal(expected, Results());
    }

    [Fact]
    public void A_column_of_numbers_has_the_digits_that_tell_them_apart()
    {
        Assert.Equal(["100000.1", "100001.1"], NumberText.Column([100000.0625, 100001.0625]));
        Assert.Equal(["0.000", "-1.235"], NumberText.Column([-1e-17, -1.2346]));
        Assert.Equal(["1E-09", "2.5E-09"], NumberText.Column([1e-9, 2.5e-9]));
    }

    private sealed class Watcher(Action<string> see) : StringWriter
    {
        public override void Write(string value) => see(value);
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
