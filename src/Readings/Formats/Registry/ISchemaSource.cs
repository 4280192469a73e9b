namespace StreamSurvey.Readings;

/// <summary>Where the schemas of messages in Confluent's wire format are kept.</summary>
internal interface ISchemaSource
{
    /// <summary>Null only if the source says that it has no such schema.</summary>
    /// <exception cref="FormatUnavailableException">It gave no answer, or refused to.</exception>
    WriterSchema? Find(SchemaId id);
}

/// <summary>What a record's key or value calls its schema: a GUID, or else a number within its context.</summary>
internal readonly record struct SchemaId(int Number, Guid? Guid = null, bool IsKey = false)
{
    public override string ToString() => $"{Guid ?? (object)Number}";
}

/// <summary>The schema that a message was written with.</summary>
/// <param name="Kind">Its language.</param>
/// <param name="Text">Its source.</param>
/// <param name="References">The Avro schemas that it uses, each after those that it uses itself.</param>
internal sealed record WriterSchema(SchemaKind Kind, string Text, IReadOnlyList<string> References);

internal enum SchemaKind
{
    Avro,
    Json,
    Other,
}
