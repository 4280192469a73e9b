// Measures redraw, the band across a wave's boundary, and the judge, on the London households:
// dotnet run -c Release --project bench/Waves -- ../shared/data/london [coverage|forecast|inclusion|small|faults]...
using StreamSurvey.Waves;

if (args is not [var folder, .. var chosen])
{
    Console.Error.WriteLine(
        "Give the folder of the London data, and optionally coverage, forecast, inclusion, small or faults.");
    return 2;
}

bool IsChosen(string study) => chosen.Length == 0 || chosen.Contains(study);

var london = new London(folder);
if (IsChosen("coverage"))
{
    CoverageStudy.Run(london);
}

if (IsChosen("forecast"))
{
    ForecastStudy.Run(london);
}

if (IsChosen("inclusion"))
{
    InclusionStudy.Run(london);
}

if (IsChosen("small"))
{
    InclusionStudy.RunSmall(london);
}

if (IsChosen("faults"))
{
    FaultStudy.Run(london);
}

return 0;
