using System.Text.Json;

namespace StreamSurvey.Contracts;

/// <summary>
/// How a choice is spelled in surveys, messages and reports, such as <c>hajek-star</c>. Renaming a member renames it.
/// </summary>
internal static class SettingName
{
    public static string Of<T>(T member)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());
}
