namespace StreamSurvey.Compare;

internal static class Report
{
    public static void Row(string work, string ours, string baseline = "", string ratio = "", string target = "") =>
        Console.WriteLine($"{work,-38} {ours,-26} {baseline,-30} {ratio,-14} {target}".TrimEnd());

    public static double Quantile(this IEnumerable<double> values, double share)
    {
        var sorted = values.Order().ToList();
        return sorted[Math.Min(sorted.Count - 1, (int)(share * sorted.Count))];
    }

    public static double Median(this IEnumerable<double> values) => values.Quantile(0.5);
}
