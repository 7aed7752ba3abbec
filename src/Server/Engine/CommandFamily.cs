namespace RespLru.Engine;

/// <summary>The commands that one file declares.</summary>
/// <param name="Group">Redis's name for the group: <c>string</c>, <c>generic</c>, <c>sorted-set</c> and so on.</param>
/// <param name="Subjects">The ACL categories of each command that does not declare its own.</param>
/// <param name="Commands">The declarations.</param>
internal sealed record CommandFamily(string Group, AclCategories Subjects, Command[] Commands);
