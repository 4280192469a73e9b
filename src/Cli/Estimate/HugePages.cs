using System.Runtime.InteropServices;

namespace StreamSurvey.Cli;

/// <summary>
/// Lets Linux back the heap that a short command is about to fill with pages of 2 MiB. Such a command can spend a third
/// of its time on first touching pages of 4 KiB. This is only advice: it changes no byte, and the kernel may refuse it.
/// </summary>
internal static class HugePages
{
    /// <summary>MADV_HUGEPAGE.</summary>
    private const int UseHugePages = 14;
    private const long PageBytes = 2 << 20;

    /// <summary>Beyond this, the heap grows in the usual way.</summary>
    private const long MostBytes = 256 << 20;

    /// <summary>For large objects, which the runtime places a little beyond the others.</summary>
    private const long LargeObjectBytes = 96 << 20;

    /// <summary>Does nothing on another system, or where memory is scarce.</summary>
    /// <param name="bytes">What the command may allocate in small objects. Untouched pages cost nothing.</param>
    public static void Expect(long bytes)
    {
        // The runtime maps its heap 64 KiB at a time, which leaves no room for a huge page. For a region with no
        // collections it maps all at once, and it ends that region by itself once the room is used up.
        var total = Math.Min(bytes, MostBytes) + LargeObjectBytes;
        if (!OperatingSystem.IsLinux()
            || GC.GetGCMemoryInfo().TotalAvailableMemoryBytes < 4 * total
            || !GC.TryStartNoGCRegion(total, LargeObjectBytes))
        {
            return;
        }

        var newest = GCHandle.Alloc(new byte[1], GCHandleType.Pinned);
        var start = newest.AddrOfPinnedObject() & ~(nint)(PageBytes - 1);
        newest.Free();
        _ = Advise(start, (nuint)(total + LargeObjectBytes), UseHugePages);
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint start, nuint length, int advice);
}
