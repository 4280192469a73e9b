using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary><c>--reference</c>: files of a census or a forecast.</summary>
internal sealed class ReferenceOption : Option<string[]>
{
    public ReferenceOption()
        : base("--reference")
    {
        Description =
            "A census or a forecast: CSV with time and mean, and optionally domain and kind. May be repeated.";
        HelpName = "FILE";
    }

    /// <summary>
    /// Says so if a census was given, and narrows no band. A wrong span would otherwise go unnoticed.
    /// </summary>
    public static void NoteIfUnused(List<Reference> references, Survey survey, SurveyView view, TextWriter notes)
    {
        if (survey.Census is { } census && references.Exists(reference => reference.Kind == ReferenceKind.Census)
            && view.Domains.All(domain => domain.Band.CensusSlots == 0))
        {
            notes.WriteLine(
                "note: the census narrows no slot. It needs the census and the sample's readings for two or more days "
                + $"of the week that ends {Durations.Format((int)census.Delay.TotalSeconds)} before a slot, "
                + "and they must agree.");
        }
    }

    /// <summary>The references of all the files, in order.</summary>
    public List<Reference> Read(ParseResult parsed, Survey survey, TextWriter notes)
    {
        List<Reference> references =
            [.. (parsed.GetValue(this) ?? []).SelectMany(path => ReferenceFile.Read(survey, path))];
        if (survey.Census is null && references.Exists(reference => reference.Kind == ReferenceKind.Census))
        {
            notes.WriteLine(
                "note: the survey has no census key, so the census does not narrow the band. "
                + "Add the key, or pass --set census.delay=2d.");
        }

        return references;
    }
}
