namespace L1Native.Cli;

/// <summary>Overrides for what the reader otherwise works out from a data file.</summary>
internal sealed class FormatArguments(OptionGroup group)
{
    private readonly Option missing = group.Value(
        "--missing",
        "refuse|drop|impute",
        "Refuse gaps (the default), drop their rows, or fill them in and mark them."
    );

    private readonly Option format = group.Value(
        "--format",
        "auto|table|libsvm|mtx|npy|npz|parquet|excel",
        "Default: by the content and the extension."
    );

    private readonly Option sheet = group.Value(
        "--sheet",
        "NAME",
        "A workbook's sheet, by name or number. Default: the first with a table."
    );

    private readonly Option delimiter = group.Value(
        "--delimiter",
        "CHAR",
        "A table's field separator: a character, tab or space."
    );

    private readonly Option decimalMark = group.Value("--decimal", "CHAR", "The decimal mark: a point or a comma.");

    private readonly Option dateOrder = group.Value(
        "--date-order",
        "dmy|mdy|ymd",
        "How a formula reads 03/04/25. Default: as the other cells or the model show."
    );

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

    private readonly Option copy = group.Switch(
        "--copy",
        "Load an npy file, not map it. Use it if the file may change meanwhile."
    );

    public ReadOptions Read(ParseResult line)
    {
        line.Exclude(header, noHeader);
        return new ReadOptions
        {
            Missing = Enum.Parse<MissingValues>(line.Choice(missing) ?? "refuse", ignoreCase: true),
            Format = ReadFormat(line),
            Sheet = line.Text(sheet),
            Delimiter = ReadCharacter(line, delimiter),
            DecimalMark = ReadCharacter(line, decimalMark),
            DateOrder = line.Choice(dateOrder) switch
            {
                "dmy" => DateOrder.DayMonthYear,
                "mdy" => DateOrder.MonthDayYear,
                "ymd" => DateOrder.YearMonthDay,
                _ => DateOrder.Auto,
            },
            Encoding = line.Text(encoding),
            HasHeader = ReadHasHeader(line),
            IndexBase = line.Integer(indexBase),
            SinglePrecision = line.Has(float32),
            CopyToMemory = line.Has(copy),
        };
    }

    private DataFormat ReadFormat(ParseResult line) =>
        line.Choice(format) switch
        {
            null => DataFormat.Auto,
            "mtx" => DataFormat.MatrixMarket,
            string name => Enum.Parse<DataFormat>(name, ignoreCase: true),
        };

    private bool? ReadHasHeader(ParseResult line)
    {
        if (line.Has(header))
            return true;
        if (line.Has(noHeader))
            return false;
        return null;
    }

    private static char? ReadCharacter(ParseResult line, Option option) =>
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
