using RespLru.Cli.Simulate.Reading;
using Spectre.Console;
using static RespLru.Cli.Simulate.TextReports;

namespace RespLru.Cli.Simulate;

/// <summary>One run of the simulator, from reading the trace to the recommendation.</summary>
internal sealed class SimulateJob
{
    /// <summary>The path that stands for standard input or output.</summary>
    public const string StandardStream = "-";

    public required string TracePath { get; init; }

    public required TraceOptions TraceOptions { get; init; }

    public required IReadOnlyList<CacheSize> Sizes { get; init; }

    public required IReadOnlyList<SimulatedPolicy> Policies { get; init; }

    public required string? CsvPath { get; init; }

    public required string? SvgPath { get; init; }

    private string TraceName => TracePath == StandardStream ? "standard input" : Printable(Path.GetFileName(TracePath));

    /// <summary>Reports a problem in one line, and returns the exit code.</summary>
    public static int Fail(TextWriter errors, string problem)
    {
        errors.WriteLine($"resplru simulate: {Printable(problem)}");
        return 1;
    }

    public int Run(Stream? input, TextWriter output, TextWriter errors)
    {
        if (FindProblem(hasInput: input is not null) is { } problem)
        {
            return Fail(errors, problem);
        }

        try
        {
            IAnsiConsole progress = ConsoleOn(errors);
            Trace trace = Read(TracePath == StandardStream ? input! : File.OpenRead(TracePath), progress);
            if (Sizes is [{ InBytes: true }, ..] && !trace.HasSizes)
            {
                return Fail(errors, $"{TraceName}: a limit in bytes needs sizes, and none was found; "
                    + $"give --size-column, or --sizes in keys. {trace.Description}");
            }

            double done = 0;
            Simulation simulation = LongStep.Run(
                progress,
                "Simulating",
                () => done,
                () => new Simulation(trace, Policies, Sizes, share => done = share));
            Report(simulation, output, errors);
            return 0;
        }
        catch (TraceException error)
        {
            return Fail(errors, $"{TraceName}: {error.Message}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Fail(errors, error.Message);
        }
        catch (Exception error) when (error.GetBaseException() is OutOfMemoryException)
        {
            return Fail(errors, $"{TraceName}: the trace does not fit in memory; try its first part");
        }
    }

    private Trace Read(Stream stream, IAnsiConsole progress)
    {
        long length = stream.CanSeek ? stream.Length : 0;
        using (stream)
        {
            return LongStep.Run(
                progress,
                "Reading",
                () => length > 0 ? (double)stream.Position / length : null,
                () => TraceReader.Read(stream, TraceOptions));
        }
    }

    /// <summary>Finds what would fail, or destroy the trace, only after a long run.</summary>
    private string? FindProblem(bool hasInput)
    {
        if (TracePath == StandardStream ? !hasInput : !File.Exists(TracePath))
        {
            return TracePath == StandardStream ? "name a trace file, or pipe one in; see resplru simulate --help"
                : Directory.Exists(TracePath) ? $"'{TracePath}' is a folder, not a trace"
                : TracePath.StartsWith('-') ? $"unknown option '{TracePath}'; see resplru simulate --help"
                : $"there is no file '{TracePath}'";
        }

        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { RealPath(TracePath) };
        foreach (string path in new[] { CsvPath == StandardStream ? null : CsvPath, SvgPath }.OfType<string>())
        {
            if (path is "" or ['-', ..] || Directory.Exists(path))
            {
                return $"cannot write to '{path}': give the name of a file";
            }

            if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            {
                return $"cannot write to '{path}': its folder does not exist";
            }

            if (!taken.Add(RealPath(path)))
            {
                return $"cannot write to '{path}': it is also the trace or the other output";
            }
        }

        return null;

        static string RealPath(string path) =>
            (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), true)?.FullName : null)
            ?? Path.GetFullPath(path);
    }

    private void Report(Simulation simulation, TextWriter output, TextWriter errors)
    {
        Trace trace = simulation.Trace;
        if (CsvPath == StandardStream)
        {
            WriteCsv(simulation, output);
            errors.WriteLine(simulation.Recommendation());
            errors.WriteLine(Printable(trace.Description));
        }
        else
        {
            output.WriteLine($"Hit ratio in percent for {TraceName}: {trace.Reads:N0} reads, {trace.KeyCount:N0} keys");
            output.WriteLine(Printable(trace.Description));
            WriteTable(simulation.ReadsHit, output);
            if (trace.HasSizes)
            {
                output.WriteLine($"Bytes hit in percent, of {trace.BytesRead:N0} bytes read");
                WriteTable(simulation.BytesHit, output);
            }

            output.WriteLine(simulation.Recommendation());
        }

        if (CsvPath is not (null or StandardStream))
        {
            using StreamWriter file = File.CreateText(CsvPath);
            WriteCsv(simulation, file);
        }

        if (SvgPath is not null)
        {
            File.WriteAllText(SvgPath, new HitRatioChart(simulation.ReadsHit).Draw(TraceName, trace.Reads) + "\n");
        }
    }
}
