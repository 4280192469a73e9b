using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What a survey knows of its silent meters beyond the readings that it keeps. One thread.</summary>
internal sealed class SurveySilence(Survey survey)
{
    /// <summary>Of what <see cref="Save"/> writes.</summary>
    private const byte Version = 1;

    private readonly Roster _roster = survey.Roster;

    /// <summary>Only a stream teaches it anything. In files every meter is prompt.</summary>
    public MeterDelays Delays => field ??= new(survey, _roster, survey.Waves.Min(wave => wave.Sample.Count));

    /// <summary>Takes a record of the log, once its readings are in the ledger.</summary>
    /// <param name="record">The record.</param>
    /// <param name="writtenAt">Its time.</param>
    /// <param name="hasBacklog">Whether the feed then had more to deliver.</param>
    public void Note(SampledReader record, UnixTime writtenAt, bool hasBacklog)
    {
        Delays.Note(record.Readings, record.Marks.Length, writtenAt);
        if (!hasBacklog)
        {
            Delays.NoteCaughtUp();
        }
    }

    /// <summary>All that a replay from this move of the window cannot learn again.</summary>
    public byte[] Save()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        Delays.Save(writer);
        return bytes.ToArray();
    }

    /// <summary>Takes up what was saved at this move. It leaves out bytes of another version.</summary>
    public void Restore(byte[] saved)
    {
        if (saved is not [Version, ..])
        {
            return;
        }

        using var reader = new BinaryReader(new MemoryStream(saved, 1, saved.Length - 1));
        Delays.Restore(reader, _roster.Ids.Index().ToDictionary(id => id.Item, id => id.Index));
    }
}
