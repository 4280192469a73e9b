// Measures redraw and the band across a wave's boundary, on the London households:
// dotnet run -c Release --project bench/Waves -- ../shared/data/london [coverage|forecast|inclusion|small]...
using StreamSurvey.Waves;

if (args is not [var folder, .. var chosen])
{
    Console.Error.WriteLine("Give the folder of the London data, and optionally coverage, forecast, inclusion or small.");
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

return 0;
