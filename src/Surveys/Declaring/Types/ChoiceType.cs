using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>A member of an enum, by its <see cref="SettingName"/>, in any case.</summary>
internal sealed class ChoiceType<T> : KeyType<T>
    where T : struct, Enum
{
    public override string Description => Choices.Join(Choices.Of<T>());

    public override JsonObject Schema() => new() { ["enum"] = SchemaParts.Strings(Choices.Of<T>()) };

    public override JsonNode Write(T value) => SettingName.Of(value);

    protected override bool TryParse(Entry entry, out T value)
    {
        if (Choices.TryParse(entry.Text, out value))
        {
            return true;
        }

        entry.RefuseValue(Requirement, UserText.Suggest(entry.Text, Choices.Of<T>()));
        return false;
    }
}
