using System.Text;

/// <summary>
/// Makes a child process name each assembly that it loads. .NET looks for this name, in no namespace.
/// </summary>
internal static class StartupHook
{
    public static void Initialize()
    {
        var error = Console.OpenStandardError();
        void Say(string line) => error.Write(Encoding.UTF8.GetBytes(line));

        // Saying a line may itself load assemblies, so that is done before any is reported.
        Say("Watching assemblies\n");
        AppDomain.CurrentDomain.AssemblyLoad += (_, loaded) =>
            Say("Loaded " + loaded.LoadedAssembly.GetName().Name + "\n");
    }
}
