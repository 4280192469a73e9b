using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Which of a domain's readings are still to come, and which are overdue, in counts of meters.</summary>
internal readonly record struct DueReadings
{
    /// <summary>How many of the newest slots still await readings.</summary>
    public int ProvisionalSlots { get; init; }

    /// <summary>The meters that should report the newest slot. It is 0 if the whole sample has reported it.</summary>
    public int Expected { get; init; }

    /// <summary>
    /// Those whose readings are overdue, or whose blackout has lasted for <c>maxGap</c>, which shows a slot sooner.
    /// </summary>
    public int Silent { get; init; }

    /// <summary>
    /// Where the middle one of those fell silent. The prompt ones decide that if there are any, since the others'
    /// readings stop at their last upload.
    /// </summary>
    public Slot SilentSince { get; init; }

    /// <summary>Those that are not overdue, and have yet to report the slot <c>maxGap</c> before the newest.</summary>
    public int Awaited { get; init; }

    /// <summary>The expected meters that are prompt.</summary>
    public int Prompt { get; init; }

    public int PromptOverdue { get; init; }

    public int PromptSilent { get; init; }

    /// <param name="stragglers">The wave's, in the order of its sample.</param>
    /// <param name="members">The domain's rows of the sample, in order, or null for all.</param>
    /// <param name="wave">The wave in force in the newest slot.</param>
    /// <param name="newest">That slot.</param>
    /// <param name="settlingSlots">The survey's.</param>
    public static DueReadings Of(
        List<Straggler> stragglers, int[]? members, WaveSilence wave, Slot newest, int settlingSlots)
    {
        var (from, expected, awaited, prompt, promptOverdue) = (newest + 1, 0, 0, 0, 0);
        List<Slot> promptSilent = [], otherSilent = [];
        var next = 0;
        var sample = wave.Ledger.Members;
        for (var index = 0; stragglers.Count > 0 && index < (members?.Length ?? sample.Count); index++)
        {
            var member = members?[index] ?? index;
            while (next < stragglers.Count - 1 && stragglers[next].Member < member)
            {
                next++;
            }

            var isPrompt = wave.Fleet.IsPrompt(member);
            var straggler = stragglers[next];
            if (straggler.Member == member && (straggler.IsOverdue || wave.Blackouts.HasLongBeenDark(member)))
            {
                (isPrompt ? promptSilent : otherSilent).Add(wave.Ledger.Watch.SilentFrom(member, newest));
            }

            if (straggler.Member == member && straggler.IsOverdue)
            {
                promptOverdue += isPrompt ? 1 : 0;
            }
            else if (straggler.Member == member)
            {
                from = Slot.Min(from, straggler.From);
                awaited += straggler.From <= newest - settlingSlots ? 1 : 0;
            }

            if (sample.IsExpected(member, newest))
            {
                expected++;
                prompt += isPrompt ? 1 : 0;
            }
        }

        var starts = promptSilent.Count > 0 ? promptSilent : otherSilent;
        starts.Sort();
        return new()
        {
            ProvisionalSlots = (int)(newest + 1 - from),
            Expected = expected,
            Silent = promptSilent.Count + otherSilent.Count,
            SilentSince = starts.Count > 0 ? starts[starts.Count / 2] : newest,
            Awaited = awaited,
            Prompt = prompt,
            PromptOverdue = promptOverdue,
            PromptSilent = promptSilent.Count,
        };
    }
}
