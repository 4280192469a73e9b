namespace StreamSurvey.Readings;

/// <summary>Recognises the names of a reading's optional parts.</summary>
internal static class FieldNames
{
    private const string Units = " unit units uom unitofmeasure unitofmeasurement unite eenheid einheit unidad unidade "
        + "unita enhet ";

    private const string Durations = " duration intervallength intervalduration resolution step pas intervalo "
        + "intervall ";
    private const string Lengths = " interval duration resolution step length pas intervalo intervall ";

    /// <summary>Names that can hardly mean anything but a reading's status.</summary>
    private const string Statuses = " status readstatus readingstatus datastatus validationstatus validatiestatus "
        + "statutdevalidation qualityflag qualitycode qualitymethod readquality readingquality dataquality "
        + "qualityindicator estado statut stato metodoobtencion realestimado ";

    private const string StatusWords = " status quality flag flags estimated estimate validity valid validated ";

    /// <summary>With one of these words, a name is of another thing's status, or of an amount or a time.</summary>
    private const string OtherOwners = " account customer contract tariff payment billing bill cost price charge "
        + "annual kwh wh from to until date ";

    public static bool IsUnit(string name) => ColumnNames.IsOneOf(name, Units);

    public static bool IsStatus(string name) => ColumnNames.IsOneOf(name, Statuses);

    /// <summary>Whether a name only hints at a status, so that its codes could mean anything.</summary>
    public static bool HintsAtStatus(string name) =>
        IsStatus(name) || (ColumnNames.HasWord(name, StatusWords) && !ColumnNames.HasWord(name, OtherOwners));

    /// <summary>
    /// The field for a name that states a span, such as "duration" or "Interval (min)"; or else none.
    /// </summary>
    public static Field OfDuration(string name) => name switch
    {
        _ when ColumnNames.IsOneOf(name, Durations) => Field.Duration,
        _ when !ColumnNames.HasWord(name, Lengths) => Field.None,
        _ when ColumnNames.HasWord(name, " min mins minute minutes minuten minutos ") => Field.DurationInMinutes,
        _ when ColumnNames.HasWord(name, " s sec secs second seconds ") => Field.DurationInSeconds,
        _ => Field.None,
    };
}
