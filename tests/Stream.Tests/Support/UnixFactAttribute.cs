namespace StreamSurvey.Stream.Tests;

/// <summary>A test that sends a POSIX signal.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no SIGTERM." : null;
}
