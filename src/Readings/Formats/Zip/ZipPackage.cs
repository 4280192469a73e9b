using System.IO.Compression;
using System.IO.Hashing;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>An open zip file, whether an archive or a workbook, held to its <see cref="UnpackBudget"/>.</summary>
internal sealed class ZipPackage : IDisposable
{
    private readonly string _name;
    private readonly ZipArchive _archive;

    private ZipPackage(InputFile file)
    {
        _name = file.Name;
        try
        {
            _archive = new ZipArchive(file.OpenSeekable(), ZipArchiveMode.Read, leaveOpen: true);
            file.Budget.SpendEntries(_archive.Entries.Count, _name);
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw new InputException($"{_name}: the zip data is damaged or cut short. Copy or save the file again.");
        }

        foreach (var entry in _archive.Entries)
        {
            // An entry is never read beyond its stated size, so a bomb is refused before any of it is unpacked.
            file.Budget.SpendBytes(Math.Max(entry.Length, entry.CompressedLength), _name);
        }

        Files =
        [
            .. _archive.Entries
                .Where(entry => entry.Length != 0 || entry.Crc32 != 0)
                .Select(entry => new ArchiveEntry(entry.FullName.Replace('\\', '/'), entry.Length, () => Open(entry))),
        ];
    }

    /// <summary>The entries that are not folders and not empty.</summary>
    public IReadOnlyList<ArchiveEntry> Files { get; }

    /// <summary>Opens the file once, however many formats ask.</summary>
    public static ZipPackage Of(InputFile file) => file.Owned<ZipPackage>() ?? file.Own(new ZipPackage(file));

    public void Dispose() => _archive.Dispose();

    private static bool IsDamage(Exception failure) =>
        failure is InvalidDataException or IOException or ArgumentException or NotSupportedException;

    private SourceStream Open(ZipArchiveEntry entry)
    {
        var name = $"{_name}/{UserText.Plain(entry.FullName)}";
        if (entry.IsEncrypted)
        {
            throw new InputException($"{name}: the file is locked with a password. Unpack it first.");
        }

        // .NET does not compare the checksum, and a damaged digit would be read as a good one.
        var checksum = new Crc32();
        try
        {
            return new SourceStream(entry.Open(), name, (length, read) =>
            {
                checksum.Append(read);
                var isDone = read.IsEmpty || length >= entry.Length;
                if (isDone && (length != entry.Length || checksum.GetCurrentHashAsUInt32() != entry.Crc32))
                {
                    throw new InvalidDataException();
                }
            });
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw new InputException(
                $"{name}: the file is damaged, or packed by a method other than Deflate. Unpack it first.");
        }
    }
}
