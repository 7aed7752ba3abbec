using System.Text;
using RespLru.Configuration;
using RespLru.Tests.Support;
using RespLru.Tests.Support.Differential;

namespace RespLru.Stress.Fuzzing;

/// <summary>
/// An input is lines of commands for an empty server, and what they build must load from a snapshot. A command's name
/// is never mutated.
/// </summary>
internal sealed class CommandsTarget : SocketlessTarget
{
    private const int TemplatesPerInput = 40;
    private const int AddedWords = 1100;

    private readonly CommandSource[] _sources;

    public CommandsTarget(Random seeds)
    {
        _sources = CommandCorpus.Sources(seeds.Next());

        // A count may rightly ask for a huge reply, and parsing that into objects would be charged to the server.
        Run("CONFIG SET client-output-buffer-limit 'normal 4mb 0 0'");
    }

    public override byte[] NextInput(Random random) => Encoding.UTF8.GetBytes(string.Join(
        '\n',
        CommandCorpus.Draw(random.Pick(_sources), TemplatesPerInput)
            .Select(command => string.Join(' ', Mutate(random, command).Select(word => ConfigText.Quote(word))))));

    public override bool Accepts(byte[] input)
    {
        Reset();
        string[] lines = Encoding.UTF8.GetString(input).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Reply[] replies = Run(lines.Select(RespClient.Split));
        Verify();
        InTurn(MemorySnapshot.RequireReadable);
        return replies.Any(reply => !reply.IsError);
    }

    private static List<byte[]> Mutate(Random random, GeneratedCommand command)
    {
        List<byte[]> words = [.. command.Words];

        // A mutated script may rightly never end. The lua target has the means to stop one.
        bool holdsScript = command.Name is "EVAL" or "EVAL_RO" or "SCRIPT" or "FUNCTION";
        int first = holdsScript ? 3 : Math.Min(2, words.Count - 1);
        while (first > 0 && first < words.Count && random.Next(5) < 2)
        {
            int at = random.Next(first, words.Count);
            words[at] = random.Next(8) switch
            {
                0 => Mutator.Mutate(random, [words[at]]),
                1 or 2 => Mutator.ExtremeNumber(random),
                _ => Mutator.ReplaceNumber(random, words[at]),
            };
        }

        // Enough elements to take a collection into blocks, where the commands that follow then meet it.
        if (command.Name is "SADD" or "HSET" or "ZADD" or "RPUSH" && random.Next(4) == 0)
        {
            words.AddRange(Enumerable.Range(0, AddedWords).Select(i => Encoding.ASCII.GetBytes($"{i}.{i % 7}00001")));
        }

        return words;
    }
}
