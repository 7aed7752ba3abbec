namespace RespLru.Cli.Simulate.Reading;

/// <summary>A trace cannot be read. The message gives the cause, and any option that settles it.</summary>
internal sealed class TraceException(string problem) : Exception(problem)
{
    public TraceException(long line, string problem)
        : this($"line {line}: {problem}")
    {
    }
}
