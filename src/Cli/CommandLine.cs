using System.Text;
using RespLru.Configuration;
using RespLru.Configuration.Directives;

namespace RespLru.Cli;

/// <summary>Reads <c>[redis.conf] [--directive value ...]</c> as redis-server does. Flags override the file.</summary>
/// <remarks>A flag takes any number of words, and they may start with a dash, so no option library fits.</remarks>
internal static class CommandLine
{
    private const string StandardInput = "-";

    /// <param name="arguments">The program's.</param>
    /// <param name="openStandardInput">Gives the config file, if its name is a dash.</param>
    /// <param name="defaults">Those that the program's name implies.</param>
    /// <param name="baseFile">A config file to read before all else, if any.</param>
    public static ServerSettings Parse(
        ReadOnlySpan<string> arguments, Func<Stream> openStandardInput, DefaultSet defaults = DefaultSet.RespLru,
        string? baseFile = null)
    {
        ServerSettings settings = new() { ProgramDefaults = defaults };
        SettingsLoader loader = new(settings);
        if (!string.IsNullOrEmpty(baseFile))
        {
            loader.LoadFile(Path.GetFullPath(baseFile));
        }

        if (arguments is [string file, .. var flags] && !IsFlag(file))
        {
            arguments = flags;
            if (file == StandardInput)
            {
                loader.Load("standard input", openStandardInput);
            }
            else if (file is "" or ['-', ..])
            {
                throw NotAFlag(file);
            }
            else
            {
                settings.ConfigFile = Path.GetFullPath(file);
                loader.LoadFile(settings.ConfigFile);
            }
        }

        while (!arguments.IsEmpty)
        {
            (string name, List<string> values) = TakeFlag(ref arguments);
            loader.Apply(name, values.ConvertAll(Encoding.UTF8.GetBytes));
        }

        return settings;
    }

    private static (string Name, List<string> Values) TakeFlag(ref ReadOnlySpan<string> arguments)
    {
        if (!IsFlag(arguments[0]))
        {
            throw NotAFlag(arguments[0]);
        }

        // Compose files often pass "--name value" as one word, and .NET users write --name=value.
        string flag = arguments[0][2..];
        int separator = flag.AsSpan().IndexOfAny(' ', '=');
        string name = separator < 0 ? flag : flag[..separator];
        List<string> values = separator < 0 ? []
            : flag[separator] == '=' ? [flag[(separator + 1)..]]
            : ConfigText.Split(Encoding.UTF8.GetBytes(flag)).Skip(1).Select(Encoding.UTF8.GetString).ToList();
        arguments = arguments[1..];

        // A first value may look like a flag, as a password can. But when it is a real directive, the value was more
        // likely an unset shell variable, and taking the flag for a password would hide that.
        while (arguments is [string next, .. var rest] && (!IsFlag(next) || (values.Count == 0 && !IsDirective(next))))
        {
            values.Add(next);
            arguments = rest;
        }

        // With no shell in between, as in a compose file's list of arguments, the quotes of an empty value arrive too.
        bool isNoSchedule = values is [] or ["\"\"" or "''"] && name.Equals("save", StringComparison.OrdinalIgnoreCase);
        return (name, isNoSchedule ? [""] : values);
    }

    private static bool IsFlag(string argument) => argument.StartsWith("--", StringComparison.Ordinal);

    private static bool IsDirective(string flag) => DirectiveTable.Find(flag[2..].Split(' ', '=')[0]) is not null;

    private static ConfigurationException NotAFlag(string argument) => new(
        $"unexpected argument {ConfigText.Quote(Encoding.UTF8.GetBytes(argument))}; flags start with --, see --help");
}
