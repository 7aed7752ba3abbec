using System.Text;

namespace RespLru.Tests.Support.Differential;

/// <summary>Draws commands from some families' templates, and spoils a share of them.</summary>
internal sealed class CommandSource
{
    private const int KeysPerFamily = 4;
    private const double OtherFamilyShare = 0.1;
    private const double MutatedShare = 0.12;

    // None is a usable integer, so a spoiled command cannot set a short expiry or ask for a huge reply.
    private static readonly string[] Junk = ["junk", "", "1x", "-", "99999999999999999999"];

    // Every family meets missing keys, keys with an expiry, and strings.
    private static readonly CommandTemplate Disturbance = new(
        "(DEL <key>|DEL <key>|DEL <key>|DEL <key>|EXISTS <key>|EXPIREAT <key> <unix-seconds>|SET <key> text)");

    private readonly Random _random;
    private readonly string[] _sharingFamilies;
    private readonly List<(string Family, Vocabulary Words, CommandTemplate Template)> _draws = [];

    public CommandSource(IReadOnlyList<CommandGenerator> generators, Version redis, int seed)
    {
        _random = new Random(seed);
        _sharingFamilies = [.. generators.Where(generator => generator.SharesKeys).Select(KeyPrefix)];
        foreach (CommandGenerator generator in generators)
        {
            string family = KeyPrefix(generator);
            Vocabulary words = generator.Words;
            List<CommandTemplate> templates = [.. generator.Templates.Where(template => template.RunsOn(redis))];
            templates.Add(Disturbance with { Weight = 1 + (templates.Sum(template => template.Weight) / 16) });
            _draws.AddRange(
                templates.SelectMany(template => Enumerable.Repeat((family, words, template), template.Weight)));
        }
    }

    /// <summary>The commands of one template.</summary>
    public List<GeneratedCommand> Next()
    {
        (string family, Vocabulary words, CommandTemplate template) = Pick(_draws);
        List<string> keys = [];
        List<List<byte[]>> commands =
            [.. new TemplateExpander(_random, Fill).Expand(template.Pattern).Split(';').Select(RespClient.Split)];
        commands.RemoveAll(command => command.Count == 0);
        if (template.Mutates && _random.NextDouble() < MutatedShare)
        {
            Mutate(commands[0], keys);
        }

        return commands.ConvertAll(command =>
            new GeneratedCommand(command, keys, template.Comparison ?? Compare.Exact));

        string Fill(string placeholder) => placeholder switch
        {
            "key" => NewKey(_random.NextDouble() < OtherFamilyShare ? AnyFamily() : family),
            "anykey" => NewKey(AnyFamily()),
            "samekey" => keys[0],
            _ => (words.GetValueOrDefault(placeholder) ?? Vocabulary.Common[placeholder])(_random),
        };

        string AnyFamily() => _sharingFamilies.Contains(family) ? Pick(_sharingFamilies) : family;

        string NewKey(string prefix)
        {
            keys.Add($"{prefix}:{_random.Next(KeysPerFamily)}");
            return keys[^1];
        }
    }

    private static string KeyPrefix(CommandGenerator generator) => generator.Name.ToLowerInvariant();

    // Keys are never replaced, so a template's later commands still clean up after its first.
    private void Mutate(List<byte[]> words, List<string> keys)
    {
        int index = _random.Next(words.Count);
        bool isPlainArgument = index > 0 && !keys.Contains(Encoding.UTF8.GetString(words[index]));
        byte[] junk = Encoding.UTF8.GetBytes(Pick(Junk));
        switch (_random.Next(6))
        {
            case 0 or 1 or 2 when isPlainArgument:
                words[index] = junk;
                break;
            case 3 when isPlainArgument:
                words.RemoveAt(index);
                break;
            case 4 when isPlainArgument || index == 0:
                words[index] = Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(words[index]).ToLowerInvariant());
                break;
            case 0 or 3 when index > 0:
                words.RemoveRange(index, words.Count - index);
                break;
            case 1 when words.Count > 1:
                words.RemoveAt(words.Count - 1);
                break;
            default:
                words.Add(junk);
                break;
        }
    }

    private T Pick<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];
}
