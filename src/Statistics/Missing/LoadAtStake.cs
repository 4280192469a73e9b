namespace StreamSurvey.Statistics;

/// <summary>Works out a slot's <see cref="SlotFit.AtStake"/>.</summary>
internal static class LoadAtStake
{
    /// <summary>
    /// The dark meters' part of the mean, or null if none is dark. The meters that are not yet due are taken to have
    /// lost the same share of their load as the others, and one standard error of that share more.
    /// </summary>
    /// <param name="panel">The meters.</param>
    /// <param name="expansion">Turns their values into a mean.</param>
    /// <param name="values">Their readings, with the missing ones filled.</param>
    /// <param name="absences">As <see cref="ISilence.AbsencesAt"/> gives them.</param>
    public static double? Of(Panel panel, Expansion expansion, double[] values, ReadOnlySpan<Absence> absences)
    {
        bool hasDark = false;
        double dark = 0;
        double due = 0;
        double dueSquares = 0;
        for (int k = 0; !absences.IsEmpty && k < panel.Count; k++)
        {
            var absence = absences[panel.Meters[k]];
            double load = absence == Absence.Awaited ? 0 : panel.Weights[k] * Math.Abs(values[k]);
            hasDark |= absence == Absence.Dark;
            dark += absence == Absence.Dark ? load : 0;
            due += load;
            dueSquares += load * load;
        }

        if (!hasDark)
        {
            return null;
        }

        double error = Math.Sqrt(dark * Math.Max(0, due - dark) * dueSquares) / due;
        double share = dark > 0 ? Math.Min(1, (dark + error) / due) : 0;
        using var lost = new Rented<double>(panel.Count);
        for (int k = 0; k < panel.Count; k++)
        {
            lost.Span[k] = absences[panel.Meters[k]] switch
            {
                Absence.Dark => values[k],
                Absence.Awaited => values[k] * share,
                _ => 0,
            };
        }

        return expansion.MeanOf(lost.Span);
    }
}
