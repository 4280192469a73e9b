using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace StreamSurvey.Testing;

/// <summary>A PostgreSQL server of Debian's, in a scratch folder and on loopback, with a random password.</summary>
internal sealed class PostgresServer : IDisposable
{
    private const string Installed = "/usr/lib/postgresql";

    private readonly string _folder = Directory.CreateTempSubdirectory("streamsurvey-postgres-").FullName;
    private readonly bool _isDurable;
    private bool _isRunning;

    /// <param name="isDurable">Whether it waits for the disk, as a benchmark's must. A test kills no machine.</param>
    public PostgresServer(bool isDurable = false)
    {
        _isDurable = isDurable;
        File.WriteAllText(Path.Combine(_folder, "password"), Password);
        if (Environment.IsPrivilegedProcess)
        {
            Run("chown", "-R", "postgres", _folder);
        }

        AsOwner(
            Program("initdb"), "--pgdata=data", "--username=postgres", "--pwfile=password", "--auth=scram-sha-256",
            "--encoding=UTF8", "--locale=C", "--no-sync");
        Start();
    }

    /// <summary>The folder of the newest version's programs, or null if none is installed.</summary>
    public static string? Programs { get; } = !Directory.Exists(Installed) ? null : Directory.GetDirectories(Installed)
        .Where(version => File.Exists(Path.Combine(version, "bin", "initdb")))
        .OrderBy(version => double.Parse(Path.GetFileName(version), CultureInfo.InvariantCulture))
        .Select(version => Path.Combine(version, "bin"))
        .LastOrDefault();

    public int Port { get; } = ClosedPort();

    /// <summary>It has the signs that a URL must escape.</summary>
    public string Password { get; } = $"p@ss/w?rd:#%;{Guid.NewGuid():N}";

    public static string Program(string name) =>
        Path.Combine(Programs ?? throw new InvalidOperationException("Install Debian's postgresql."), name);

    /// <summary>A loopback port that was ours a moment ago, and on which nothing listens.</summary>
    public static int ClosedPort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public string UrlOf(string database, string user = "postgres") =>
        $"postgresql://{user}:{Uri.EscapeDataString(Password)}@127.0.0.1:{Port}/{database}";

    public void Start()
    {
        var options = $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' "
            + $"-c fsync={_isDurable} -c timezone=UTC";
        AsOwner(Program("pg_ctl"), "start", "--pgdata=data", "--log=log", "--timeout=180", $"--options={options}");
        _isRunning = true;
    }

    /// <summary>Stops it at once, as a crash would.</summary>
    public void Crash()
    {
        AsOwner(Program("pg_ctl"), "stop", "--pgdata=data", "--mode=immediate");
        _isRunning = false;
    }

    /// <summary>Runs a script as the superuser, in the scratch folder, and returns its output.</summary>
    public string Psql(string database, string script)
    {
        File.WriteAllText(Path.Combine(_folder, "script.sql"), script);
        return Run(Program("psql"), "--no-psqlrc", "--set=ON_ERROR_STOP=1", "--file=script.sql", UrlOf(database));
    }

    /// <summary>Runs a program to its end, and returns its output.</summary>
    public string Run(string program, params IEnumerable<string> arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = _folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{program} failed:\n{output}\n{error.Result}");
    }

    public void Dispose()
    {
        if (_isRunning)
        {
            Crash();
        }

        Directory.Delete(_folder, recursive: true);
    }

    /// <summary>The server refuses to run as root, and Debian's package makes an account for it.</summary>
    private string AsOwner(params string[] command) => Environment.IsPrivilegedProcess
        ? Run("/usr/sbin/runuser", ["-u", "postgres", "--", .. command])
        : Run(command[0], command[1..]);
}
