using System.Runtime.InteropServices;

namespace RespLru.Storage;

/// <summary>Bytes outside the managed heap that go back to the system as soon as they are disposed.</summary>
internal sealed unsafe class MappedBytes : SafeHandle
{
    /// <exception cref="InsufficientMemoryException">The system has no memory.</exception>
    public MappedBytes(int length)
        : base(invalidHandleValue: 0, ownsHandle: true)
    {
        handle = (nint)VirtualMemory.Allocate(length, populate: false);
        Length = IsInvalid ? throw new InsufficientMemoryException() : length;
    }

    /// <summary>0 once it is disposed, so that a late use is out of range and cannot reach unmapped memory.</summary>
    public int Length { get; private set; }

    public Span<byte> Span => new((byte*)handle, Length);

    public override bool IsInvalid => handle == 0;

    protected override bool ReleaseHandle()
    {
        VirtualMemory.Free((byte*)handle, Length);
        Length = 0;
        return true;
    }
}
