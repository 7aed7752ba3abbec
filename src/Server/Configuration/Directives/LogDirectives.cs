using static RespLru.Configuration.Directives.Directive;
using static RespLru.Configuration.Directives.DirectiveTraits;

namespace RespLru.Configuration.Directives;

/// <summary>The directives of the append-only log.</summary>
internal static class LogDirectives
{
    public static Directive[] All() =>
    [
        OfProperty("appendonly", Syntax.YesNo, s => s.AppendOnly, (s, v) => s.AppendOnly = v,
            "Logs every write, and loads the log at the start in place of the snapshot."),
        OfProperty("appendfsync", Syntax.Choice<AppendFsync>(), s => s.AppendFsync, (s, v) => s.AppendFsync = v,
            "When the log is forced to disk: each second, before any reply, or when the system chooses."),
        OfProperty("no-appendfsync-on-rewrite", Syntax.YesNo, s => s.NoAppendFsyncOnRewrite,
            (s, v) => s.NoAppendFsyncOnRewrite = v, "Puts those syncs off while a rewrite or BGSAVE runs."),
        OfProperty("appenddirname", SpecialSyntax.FileName("appenddirname"), s => s.AppendDirName,
            (s, v) => s.AppendDirName = v, "The log's folder in dir.", StartupOnly),
        OfProperty("appendfilename", SpecialSyntax.FileName("appendfilename"), s => s.AppendFileName,
            (s, v) => s.AppendFileName = v, "The start of the names of the log's files.", StartupOnly),
        OfProperty("auto-aof-rewrite-percentage", Syntax.Int32(), s => s.AutoAofRewritePercentage,
            (s, v) => s.AutoAofRewritePercentage = v,
            "Rewrites the log when it has grown by this much since the last rewrite. 0 is never."),
        OfProperty("auto-aof-rewrite-min-size", Syntax.Bytes(), s => s.AutoAofRewriteMinSize,
            (s, v) => s.AutoAofRewriteMinSize = v, "The size up to which the log is not rewritten for its growth."),
        OfProperty("aof-use-rdb-preamble", Syntax.YesNo, s => s.AofUseRdbPreamble, (s, v) => s.AofUseRdbPreamble = v,
            "Has a rewrite write the data as a snapshot, and not as commands."),
        OfProperty("aof-timestamp-enabled", Syntax.YesNo, s => s.AofTimestampEnabled,
            (s, v) => s.AofTimestampEnabled = v, "Notes each second in the log, so that it can be cut back to a time."),
        OfProperty("aof-load-truncated", Syntax.YesNo, s => s.AofLoadTruncated, (s, v) => s.AofLoadTruncated = v,
            "Starts from a log whose last command or transaction is cut off, and drops that."),
        OfProperty("aof-load-corrupt-tail-max-size", Syntax.Int64(), s => s.AofLoadCorruptTailMaxSize,
            (s, v) => s.AofLoadCorruptTailMaxSize = v,
            "Starts from a log that is damaged within this many bytes of a file's end, and drops those."),
    ];
}
