namespace RespLru.Cli.Simulate.Reading;

/// <summary>The forms that a trace can have. <c>--format</c> spells them in lower case.</summary>
internal enum TraceFormat
{
    Keys,
    Csv,
    Commands,
    Monitor,
}

/// <summary>What the user has said about a trace. Whatever is left null is worked out from the text.</summary>
internal sealed record TraceOptions
{
    /// <summary>Given for a column, it says that the table has no such column.</summary>
    public const string NoColumn = "none";

    public TraceFormat? Format { get; init; }

    /// <summary>A name from the header, or a number from 1. So are the other columns.</summary>
    public string? KeyColumn { get; init; }

    public string? SizeColumn { get; init; }

    public string? OperationColumn { get; init; }

    /// <summary>Whether to take sizes from the values that commands write.</summary>
    public bool MeasuresValues { get; init; }

    public bool NamesColumns => (KeyColumn ?? SizeColumn ?? OperationColumn) is not null;
}
