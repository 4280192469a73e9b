using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>The library counts slots in plain numbers. Here they are those of the survey's grid.</summary>
internal static class BandSlots
{
    extension(BandEstimate band)
    {
        /// <summary>The slot of the first entry of the band's lists.</summary>
        public Slot FirstSlot => new(band.Start);

        /// <summary>The slot after the window's last.</summary>
        public Slot EndSlot => new(band.End);

        public SlotRange Slots => new(band.FirstSlot, band.EndSlot);
    }
}
