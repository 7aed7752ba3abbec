using RespLru.Lua.Runtime;

namespace RespLru.Scripting;

/// <summary>Guards the tables that scripts share, so that none can change them for the next.</summary>
internal static class Sandbox
{
    /// <summary>Makes a table, and every table and metatable that it leads to, read-only.</summary>
    public static void Freeze(LuaTable? table)
    {
        if (table is not { IsReadOnly: false })
        {
            return;
        }

        table.IsReadOnly = true;
        Freeze(table.Metatable);
        for (int position = 0; table.TryGetNext(ref position, out _, out LuaValue value);)
        {
            Freeze(value.AsTable);
        }
    }

    /// <summary>Makes it an error to read a name that a table lacks.</summary>
    public static void ForbidUnknownNames(LuaTable table)
    {
        table.Metatable = new LuaTable();
        table.Metatable.Define("__index", static call =>
            throw call.Error($"Script attempted to access nonexistent global variable '{call.String(2)}'"));
    }
}
