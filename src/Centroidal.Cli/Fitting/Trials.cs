namespace Centroidal.Cli;

/// <summary>The scores of several fits, as a table and as JSON.</summary>
internal static class Trials
{
    public static Trial Suggested(ChooseKResult choice) =>
        choice.Trials.First(trial => trial.Value == choice.Suggested);

    public static Facts AddChoice(Facts facts, ChooseKResult choice) => facts
        .Add("best", choice.Best).Add("elbow", choice.Elbow).Add("suggested", choice.Suggested)
        .Add("reason", choice.Reason).Add("scores", ToFacts("k", choice.Trials));

    /// <summary>An object for each trial, with the value that varies under <paramref name="key"/>.</summary>
    public static List<Facts> ToFacts(string key, IReadOnlyList<Trial> trials)
    {
        var list = new List<Facts>();
        foreach (var trial in trials)
        {
            list.Add(new Facts().Add(key, trial.Value).Add("clusters", trial.ClusterCount)
                .Add("noise", trial.NoiseCount).Add("inertia", trial.Inertia).Add("silhouette", trial.Silhouette)
                .Add("calinskiHarabasz", trial.CalinskiHarabasz).Add("daviesBouldin", trial.DaviesBouldin));
            if (trial.Bic is not null)
                list[^1].Add("logLikelihood", trial.LogLikelihood).Add("bic", trial.Bic);
            if (trial.Purity is not null)
            {
                list[^1].Add("purity", trial.Purity).Add("ari", trial.AdjustedRandIndex)
                    .Add("nmi", trial.NormalizedMutualInformation).Add("ami", trial.AdjustedMutualInformation)
                    .Add("vMeasure", trial.NormalizedMutualInformation);
            }
        }
        return list;
    }

    public static TextTable Table(string heading, IReadOnlyList<Trial> trials)
    {
        var table = new TextTable(trials.Count, "fit", int.MaxValue)
            .Figures(heading, i => NumberText.Number(trials[i].Value));
        if (trials.Any(trial => heading != "k" || trial.ClusterCount != trial.Value))
            table.Figures("clusters", i => Wording.Whole(trials[i].ClusterCount));
        if (trials.Any(trial => trial.NoiseCount > 0))
            table.Figures("noise", i => Wording.Whole(trials[i].NoiseCount));
        if (trials.All(trial => trial.Bic is not null))
            table.Figures("BIC", i => NumberText.Format(trials[i].Bic!.Value, "F1"));
        table.Numbers("inertia", i => trials[i].Inertia)
            .Figures("silhouette", i => NumberText.Score(trials[i].Silhouette))
            .Figures("Calinski-Harabasz", i =>
                trials[i].CalinskiHarabasz is { } score ? NumberText.Format(score, "F1") : "-")
            .Figures("Davies-Bouldin", i => NumberText.Score(trials[i].DaviesBouldin));
        if (trials.Any(trial => trial.Purity is not null))
        {
            table.Figures("purity", i => NumberText.Score(trials[i].Purity))
                .Figures("ARI", i => NumberText.Score(trials[i].AdjustedRandIndex))
                .Figures("NMI", i => NumberText.Score(trials[i].NormalizedMutualInformation));
        }
        return table;
    }
}
