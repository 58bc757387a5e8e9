using System.Text;
using L1Native.IO;
using static System.FormattableString;

namespace L1Native.Integration.Tests;

/// <summary>A small table with categories and gaps, which has a target for every kind of loss.</summary>
internal sealed record House(
    double? Area,
    int? Rooms,
    string? Zone,
    bool Garden,
    double Years,
    double Price,
    string Grade
)
{
    public static House[] All { get; } = Draw();

    public static DataSet Read(ReadOptions options) => DataReader.Read(Csv(All), "houses.csv", options);

    public static MemoryStream Csv(IEnumerable<House> houses)
    {
        IEnumerable<string> rows = houses.Select(house =>
            Invariant(
                $"{house.Area},{house.Rooms},{house.Zone},{house.Garden},{house.Years},{house.Price},{house.Grade}"
            )
        );
        return new(Encoding.UTF8.GetBytes($"area,_rooms,zone,garden,years,price,grade\n{string.Join('\n', rows)}\n"));
    }

    private static House[] Draw()
    {
        var random = new Random(1);
        string?[] zones = ["north", "süd", "east", null];
        House DrawOne(int row)
        {
            (double area, int rooms, int zone) = (random.NextDouble(), random.Next(5), random.Next(4));
            double signal = 2 * area + 0.3 * rooms - 0.4 * zone + random.NextDouble();
            string grade = signal switch
            {
                < 1 => "c",
                < 2 => "b",
                _ => "a",
            };
            return new(
                row % 7 == 0 ? null : area,
                row % 11 == 0 ? null : rooms,
                zones[zone],
                random.Next(2) == 0,
                1 + random.NextDouble(),
                Math.Exp(signal),
                grade
            );
        }

        return [.. Enumerable.Range(0, 90).Select(DrawOne)];
    }
}
