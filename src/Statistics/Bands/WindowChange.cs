namespace StreamSurvey.Statistics;

/// <summary>How a window differs from the one before it, for whatever is kept from band to band.</summary>
/// <param name="End">The slot after the window's last.</param>
/// <param name="From">The window's slots before this one were in the last window, and are as they were.</param>
/// <param name="SettledEnd">
/// The slots before this one are unlikely to change again. Resting on that must save time only.
/// </param>
internal readonly record struct WindowChange(long End, long From, long SettledEnd);
