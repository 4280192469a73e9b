using System.Text.Json.Serialization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// The stored form of a <see cref="Bookmark"/>: a flat object, whose offsets and times are plain numbers.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectRequiredConstructorParameters = true,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(OffsetAsNumber), typeof(TimeAsNumber)])]
[JsonSerializable(typeof(Bookmark))]
internal sealed partial class BookmarkJson : JsonSerializerContext;
