using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Hears what became of each reading in a message.</summary>
internal interface IDecodedSink
{
    /// <summary>
    /// Called once for each survey that samples the meter and can read the reading, and each channel.
    /// </summary>
    void Accept(int survey, in Reading reading);

    /// <summary>No survey has a use for the reading.</summary>
    void Skip();

    /// <summary>
    /// Called once if the surveys agree on the fault, and otherwise once for each survey that finds one.
    /// </summary>
    void Reject(in Rejection rejection);

    /// <summary>
    /// Comes before the rejection, for each survey whose grid the reading misses. Many suggest a feed finer than it
    /// says.
    /// </summary>
    void Misfit(int survey)
    {
    }

    /// <summary>
    /// A doubt that the survey's bands should carry. It comes again with each reading that raises it.
    /// </summary>
    void Warn(int survey, Warning warning)
    {
    }
}

/// <summary>Why a reading, or a whole message, is not used.</summary>
/// <param name="Reason">A stable code.</param>
/// <param name="Message">The cause and the remedy.</param>
/// <param name="Element">The reading's index, where the message is an array.</param>
/// <param name="Survey">The survey's index, where the fault is that survey's alone.</param>
/// <param name="Bytes">The part of the payload at fault: the element, or all of it.</param>
internal readonly record struct Rejection(string Reason, string Message, int? Element, int? Survey, Range Bytes);
