namespace L1Native;

/// <summary>
/// Checks the options that go with the multinomial loss and with Cox's, and refuses those that cannot.
/// </summary>
internal static class FamilyRules
{
    public static void Validate(FitOptions options)
    {
        Require.That(options.Events.IsEmpty || options.Loss.HasEvents, "Events need the cox loss.");
        Require.That(
            !options.Loss.HasEvents || options.Reducer is not { Size: > 1 },
            "The cox loss needs every risk set whole, so it cannot be fitted across ranks."
        );
        Require.That(
            !options.Loss.HasClasses || options.Offsets.IsEmpty,
            "The multinomial loss takes no offsets: one that all classes share has no effect."
        );
        Require.That(!options.Loss.HasClasses || options.Start.IsEmpty, "The multinomial loss takes no start.");

        ReadOnlySpan<double> events = options.Events.Span;
        int bad = events.IndexOfAnyExcept(0.0, 1.0);
        if (bad >= 0)
            throw Require.BadEntry("Events", bad, events[bad], "0 or 1");
    }
}
