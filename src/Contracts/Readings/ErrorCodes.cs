namespace StreamSurvey.Contracts;

/// <summary>The numbers that meters send in place of a value when they have a fault.</summary>
internal static class ErrorCodes
{
    /// <summary>No code is nearer to zero.</summary>
    private const double Smallest = 999;

    /// <summary>Taken as Wh, a code nearer to zero is an everyday reading, as 9.999 kWh is.</summary>
    private const double SmallestInWattHours = 32_768;

    /// <summary>Whether an energy was written as a code, in kWh or in Wh.</summary>
    public static bool Matches(double kilowattHours)
    {
        var wattHours = Math.Round(kilowattHours * 1000, 3);
        return IsCode(kilowattHours) || (Math.Abs(wattHours) >= SmallestInWattHours && IsCode(wattHours));
    }

    /// <summary>
    /// Whether a number, as its source wrote it, is a run of nines or the limit of a counter. The limits of 24 and 32
    /// bits may have up to three decimals.
    /// </summary>
    public static bool IsCode(double written)
    {
        if (Math.Abs(written) < Smallest)
        {
            return false;
        }

        for (var scale = 1; scale <= 1000; scale *= 10)
        {
            var digits = Math.Round(Math.Abs(written) * scale, 3);
            if (digits is 4_294_967_295 or 2_147_483_647 or 2_147_483_648 or 16_777_215)
            {
                return true;
            }
        }

        return written is -999 or -999.9 or -999.99 or -9999 or -9999.9 or -99_999 or -32_768
            or 9999 or 9999.9 or 9999.99 or 9999.999 or 99_999 or 999_999 or 65_535;
    }
}
