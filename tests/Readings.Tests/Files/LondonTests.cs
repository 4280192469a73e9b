using StreamSurvey.Surveys;
using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class LondonTests
{
    [SharedFact]
    public void London_LongAndWideFilesAgree()
    {
        var survey = SurveyLoader.Load(Repository.Shared("reference/pps"), []);
        var (rows, columns) = (Of("reference/pps/readings.csv.gz"), Of("data/london/week-2.csv.gz"));

        Assert.Equal(1500 * 336, rows.Readings.Length);
        Assert.True(rows.Readings.SequenceEqual(columns.Readings));
        Assert.DoesNotContain("warning", rows.Feedback + columns.Feedback, StringComparison.Ordinal);
        Assert.Empty(survey.FirstWave.Warnings);

        Outcome Of(string path) => Read(survey, File.ReadAllBytes(Repository.Shared(path)));
    }
}
