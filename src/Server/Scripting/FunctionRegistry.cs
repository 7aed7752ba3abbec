using Microsoft.Extensions.Logging;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Lua.Runtime;

namespace RespLru.Scripting;

/// <summary>What becomes of the loaded libraries when more arrive.</summary>
internal enum LibraryPolicy
{
    /// <summary>They stay, and a name that is taken is an error.</summary>
    Append,

    /// <summary>Those with the same names are replaced.</summary>
    Replace,

    /// <summary>They all go.</summary>
    Flush,
}

/// <summary>The loaded libraries. Library names are case-sensitive and function names are not, as in Redis.</summary>
internal sealed class FunctionRegistry(ServerSettings settings, ScriptSupervisor supervisor, ILogger log)
{
    private readonly Dictionary<string, FunctionLibrary> _libraries = [];
    private readonly Dictionary<string, RegisteredFunction> _functions = new(StringComparer.OrdinalIgnoreCase);
    private LibraryLoader? _loader;

    public IReadOnlyCollection<FunctionLibrary> Libraries => _libraries.Values;

    /// <summary>Each library's whole text, which is all that it takes to load it again.</summary>
    public IEnumerable<byte[]> Sources => _libraries.Values.Select(library => library.Source);

    public int FunctionCount => _functions.Count;

    private LibraryLoader Loader => _loader ??= new LibraryLoader(settings, supervisor, log, () => _functions.Values);

    /// <summary>The bytes of the Lua state and its libraries, with some garbage.</summary>
    public long MeasureLuaBytes() => _loader?.Engine.State.Budget.BytesInUse ?? 0;

    public RegisteredFunction? Find(string name) => _functions.GetValueOrDefault(name);

    /// <summary>Loads all the libraries, or none.</summary>
    /// <param name="sources">Their texts.</param>
    /// <param name="policy">What becomes of those that are loaded.</param>
    /// <param name="isTimed">False for saved or replayed ones, which must load however slow the machine is.</param>
    /// <exception cref="CommandException">One is invalid, or clashes with another.</exception>
    public void Load(IReadOnlyList<byte[]> sources, LibraryPolicy policy, bool isTimed)
    {
        // Loading a snapshot that has no libraries must not build a Lua state.
        using Budget.Work? work = sources.Count == 0 ? null : Loader.Engine.State.Budget.BeginWork();
        Dictionary<string, FunctionLibrary> loaded = [];
        foreach (byte[] source in sources)
        {
            string name = Shebang.ReadLibraryName(source);
            if (loaded.ContainsKey(name) || (policy == LibraryPolicy.Append && _libraries.ContainsKey(name)))
            {
                throw new CommandException($"ERR Library '{name}' already exists");
            }

            loaded.Add(name, Loader.Load(name, source, isTimed));
        }

        FunctionLibrary[] leaving = policy == LibraryPolicy.Flush
            ? [.. Libraries]
            : [.. loaded.Keys.Where(_libraries.ContainsKey).Select(name => _libraries[name])];
        RequireFreeNames(loaded.Values, leaving);
        Array.ForEach(leaving, Remove);
        foreach (FunctionLibrary library in loaded.Values)
        {
            _libraries.Add(library.Name, library);
            foreach (RegisteredFunction function in library.Functions)
            {
                _functions.Add(function.Name, function);
            }
        }
    }

    public bool Delete(string name)
    {
        if (!_libraries.TryGetValue(name, out FunctionLibrary? library))
        {
            return false;
        }

        Remove(library);
        return true;
    }

    /// <summary>Forgets every library, and whatever they changed in the Lua state.</summary>
    public void Flush()
    {
        _libraries.Clear();
        _functions.Clear();
        _loader = null;
    }

    /// <summary>Runs a function with the keys and arguments of the client's command.</summary>
    public void Run(CommandContext context, RegisteredFunction function, int keyCount, bool mustBeReadOnly)
    {
        using Budget.Work work = Loader.Engine.State.Budget.BeginWork();
        (LuaTable keys, LuaTable arguments) = ScriptEngine.Inputs(context.Request, keyCount);
        var call = new ScriptCall(function.Name, function.Callback, function.Traits, mustBeReadOnly);
        Loader.Engine.Run(context, call, keys, arguments);
    }

    private static IEnumerable<string> FunctionNames(IEnumerable<FunctionLibrary> libraries) =>
        libraries.SelectMany(library => library.Functions, (_, function) => function.Name);

    private void RequireFreeNames(IEnumerable<FunctionLibrary> arriving, IEnumerable<FunctionLibrary> leaving)
    {
        HashSet<string> freed = new(FunctionNames(leaving), _functions.Comparer);
        HashSet<string> claimed = new(_functions.Comparer);
        foreach (string name in FunctionNames(arriving))
        {
            if (!claimed.Add(name) || (_functions.ContainsKey(name) && !freed.Contains(name)))
            {
                throw new CommandException($"ERR Function {name} already exists");
            }
        }
    }

    private void Remove(FunctionLibrary library)
    {
        _libraries.Remove(library.Name);
        foreach (RegisteredFunction function in library.Functions)
        {
            _functions.Remove(function.Name);
        }
    }
}
