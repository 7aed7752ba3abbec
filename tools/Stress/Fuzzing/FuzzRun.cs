using System.Diagnostics;
using RespLru.Configuration;

namespace RespLru.Stress.Fuzzing;

/// <summary>Feeds a target until the time or the count is up, and prints each distinct find once.</summary>
internal sealed class FuzzRun(int seed, TimeSpan duration, long maxInputs)
{
    public int CountFinds(string name)
    {
        Random random = new(seed);
        using FuzzTarget target = FuzzTarget.ByName[name](random);
        HashSet<string> finds = [];
        long tried = 0;
        long accepted = 0;
        byte[] input = [];
        using Watchdog watchdog = new(problem =>
        {
            // Nothing can interrupt a thread that hangs, so the process ends here.
            Report(problem);
            Summarize();
            Environment.Exit(1);
        });

        var clock = Stopwatch.StartNew();
        target.Host(() =>
        {
            while (clock.Elapsed < duration && (maxInputs == 0 || tried < maxInputs))
            {
                TryNextInput();
            }
        });

        Summarize();
        return finds.Count;

        void TryNextInput()
        {
            input = target.NextInput(random);
            tried++;
            watchdog.BeginInput();
            try
            {
                long before = GC.GetTotalAllocatedBytes();
                accepted += target.Accepts(input) ? 1 : 0;
                if (GC.GetTotalAllocatedBytes() - before is long allocated && allocated > target.MaxAllocatedBytes)
                {
                    Report($"The input allocates {allocated >> 20} MB.");
                }
            }
            catch (Exception error)
            {
                Report(error.ToString());
            }
        }

        void Report(string problem)
        {
            if (finds.Add(string.Concat(problem.Where(character => !char.IsAsciiDigit(character)))))
            {
                Console.WriteLine($"FIND {name}, seed {seed}, input {tried}: {ConfigText.Quote(input)}\n{problem}");
            }
        }

        void Summarize() =>
            Console.WriteLine($"{name}: seed {seed}, {tried} inputs, {accepted} accepted, {finds.Count} finds");
    }
}
