namespace StreamSurvey.Contracts;

/// <summary>
/// The meters whose readings are wanted. A meter is known everywhere else by its place here, so reading, encoding and
/// settling need no probabilities, and serve a sample and a whole frame alike.
/// </summary>
/// <param name="Ids">Distinct ids.</param>
internal sealed record Roster(string[] Ids)
{
    public int Count => Ids.Length;

    public string this[int meter] => Ids[meter];
}
