namespace RespLru.Lua.Runtime;

/// <summary>What a table's keys are like, for those who must choose between writing an array and a map.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Largest">The largest that is a positive number, or 0.</param>
/// <param name="AreIndexes">Whether all are positive integers.</param>
internal readonly record struct KeySummary(int Count, double Largest, bool AreIndexes)
{
    /// <summary>Whether the keys are just 1 to <see cref="Count"/>.</summary>
    public bool IsSequence => AreIndexes && Largest == Count;

    public static KeySummary Of(LuaTable table, Budget budget)
    {
        (int count, double largest, bool areIndexes, int position) = (0, 0, true, 0);
        for (; table.TryGetNext(ref position, out LuaValue key, out _); count++)
        {
            double number = key.IsNumber ? key.Number : 0;
            largest = number > largest ? number : largest;
            areIndexes &= number >= 1 && double.IsInteger(number);
        }

        budget.Spend(position);
        return new KeySummary(count, largest, areIndexes);
    }
}
