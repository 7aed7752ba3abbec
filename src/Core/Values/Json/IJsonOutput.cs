namespace RespLru.Values.Json;

/// <summary>Takes JSON text, a few bytes at a time.</summary>
internal interface IJsonOutput
{
    void Write(ReadOnlySpan<byte> bytes);
}
