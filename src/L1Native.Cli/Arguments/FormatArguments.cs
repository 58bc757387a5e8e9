namespace L1Native.Cli;

/// <summary>Overrides for what the reader otherwise works out from a data file.</summary>
internal sealed class FormatArguments(OptionGroup group)
{
    private readonly Option missing = group.Value(
        "--missing",
        "refuse|drop",
        "What to do with a row that lacks a value. Default: refuse."
    );
    private readonly Option format = group.Value(
        "--format",
        "auto|table|libsvm|mtx|npy|npz|parquet",
        "Default: by the content and the extension."
    );
    private readonly Option delimiter = group.Value(
        "--delimiter",
        "CHAR",
        "A table's field separator: a character, tab or space."
    );
    private readonly Option decimalMark = group.Value("--decimal", "CHAR", "The decimal mark: a point or a comma.");
    private readonly Option encoding = group.Value("--encoding", "NAME", "The text's encoding, such as windows-1251.");
    private readonly Option header = group.Switch("--header", "The table has a row of names.");
    private readonly Option noHeader = group.Switch("--no-header", "The table has no row of names.");
    private readonly Option indexBase = group.Value(
        "--index-base",
        "0|1",
        "A libsvm file's first index. Default: 1, unless 0 occurs."
    );
    private readonly Option float32 = group.Switch(
        "--float32",
        "Store dense data in half the memory. Arithmetic stays in float64."
    );

    public ReadOptions Read(ParseResult line)
    {
        line.Exclude(header, noHeader);
        return new()
        {
            Missing = line.Choice(missing) == "drop" ? MissingValues.Drop : MissingValues.Refuse,
            Format = line.Choice(format) switch
            {
                null => DataFormat.Auto,
                "mtx" => DataFormat.MatrixMarket,
                string name => Enum.Parse<DataFormat>(name, ignoreCase: true),
            },
            Delimiter = Character(line, delimiter),
            DecimalMark = Character(line, decimalMark),
            Encoding = line.Text(encoding),
            HasHeader =
                line.Has(header) ? true
                : line.Has(noHeader) ? false
                : null,
            IndexBase = line.Integer(indexBase),
            SinglePrecision = line.Has(float32),
        };
    }

    private static char? Character(ParseResult line, Option option) =>
        line.Text(option) switch
        {
            null => null,
            [char only] => only,
            "tab" or @"\t" => '\t',
            "space" => ' ',
            "comma" => ',',
            "semicolon" => ';',
            "pipe" => '|',
            "point" => '.',
            string text => throw option.Refuse(text, "one character, or tab, space, comma, semicolon, pipe or point"),
        };
}
