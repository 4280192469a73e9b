using System.CommandLine;
using StreamSurvey.Cli;
using StreamSurvey.Contracts;

var root = new RootCommand("Estimates a population's mean load curve, with a simultaneous confidence band, from a sample of its meters.");
foreach (var command in SamplingCommands.Create())
{
    root.Add(command);
}

var parsed = root.Parse(args);
try
{
    var exitCode = await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    return parsed.Errors.Count > 0 ? 2 : exitCode;
}
catch (InputException refusal)
{
    foreach (var problem in refusal.Problems)
    {
        Console.Error.WriteLine($"error: {problem}");
    }

    return 2;
}
