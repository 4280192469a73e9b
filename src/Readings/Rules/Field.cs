namespace StreamSurvey.Readings;

/// <summary>The parts of a reading. The optional ones, from <see cref="Channel"/> on, are read in this order.</summary>
internal enum Field
{
    Meter,

    /// <summary>The whole time or, beside a <see cref="Date"/>, a time of day or a period's number.</summary>
    Time,
    Value,
    Date,

    /// <summary>The time at the other edge of the reading's span.</summary>
    OtherTime,
    OtherDate,

    /// <summary>A name that <c>input.channel</c> sorts into import and export.</summary>
    Channel,

    // A channel's name, in a field that also says what it measures.
    ImportChannel,
    ExportChannel,
    NetChannel,

    /// <summary>A word for what the row measures, such as "gas".</summary>
    Quantity,

    /// <summary>A label that may hold a unit, such as "Active Import Interval (kW)".</summary>
    Label,

    /// <summary>A unit under a name that could mean something else, such as a dwelling's number.</summary>
    LikelyUnit,
    Unit,

    /// <summary>A span under a name that could mean something else, so that any other text is ignored.</summary>
    Duration,
    DurationInMinutes,
    DurationInSeconds,
    Interval,

    /// <summary>The column that <c>input.scale</c> names.</summary>
    Scale,

    // A factor, or a power of ten, that no setting names. Sources differ in what they mean by one.
    Factor,
    Exponent,
    Revision,
    Quality,

    /// <summary>The column that <c>input.status</c> names.</summary>
    Status,

    /// <summary>A column that only its name shows to be a reading's status.</summary>
    LikelyStatus,

    /// <summary>A column whose name only hints at a status, so that its codes could mean anything.</summary>
    Flag,

    /// <summary>A change feed's mark of a deleted row.</summary>
    Deleted,

    /// <summary>What a change feed did to the row.</summary>
    Operation,
    None,
}
