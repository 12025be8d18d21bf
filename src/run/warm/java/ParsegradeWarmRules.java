import java.util.Set;

/** What of the JDK a warm program may use: all that leaves nothing behind for the next case. */
final class ParsegradeWarmRules {
    private static final Set<String> PACKAGES = Set.of(
            "java/io", "java/lang", "java/lang/runtime", "java/math", "java/nio", "java/nio/charset",
            "java/nio/file", "java/text", "java/time", "java/time/format", "java/util",
            "java/util/concurrent/atomic", "java/util/function", "java/util/regex", "java/util/stream");
    private static final Set<String> FURTHER_CLASSES = Set.of(
            "java/lang/invoke/LambdaMetafactory", "java/lang/invoke/StringConcatFactory",
            "java/lang/reflect/Array", "java/util/concurrent/ConcurrentHashMap",
            "java/util/concurrent/ConcurrentMap", "java/util/concurrent/CopyOnWriteArrayList");
    /** Classes in those packages of which only the members below may be used. */
    private static final Set<String> GUARDED = Set.of(
            "java/io/ObjectInputFilter", "java/io/ObjectInputStream", "java/lang/Class",
            "java/lang/ClassLoader", "java/lang/IO", "java/lang/Module", "java/lang/ModuleLayer",
            "java/lang/Process", "java/lang/ProcessBuilder", "java/lang/ProcessHandle",
            "java/lang/Runtime", "java/lang/SecurityManager", "java/lang/StackWalker",
            "java/lang/System", "java/lang/Thread", "java/lang/ThreadGroup", "java/nio/file/FileSystems",
            "java/util/ResourceBundle", "java/util/ServiceLoader", "java/util/Timer");
    private static final Set<String> HARMLESS = Set.of(
            "in", "out", "err", "setIn", "setOut", "setErr", "arraycopy", "currentTimeMillis",
            "nanoTime", "lineSeparator", "getProperty", "getenv", "identityHashCode", "sleep",
            "getName", "getSimpleName", "getCanonicalName", "getComponentType", "getEnumConstants",
            "getResource", "getResourceAsStream", "getClassLoader", "desiredAssertionStatus",
            "isInstance", "isAssignableFrom", "isArray", "cast");
    private static final Set<String> LASTING = Set.of("setDefault", "deleteOnExit", "newWatchService");

    static boolean allows(String owner, String member) {
        if (owner.startsWith("ParsegradeWarm") || LASTING.contains(member) || member.startsWith("parallel")) {
            return false;
        }
        if (!owner.startsWith("java/")) {
            return true;
        }
        int nested = owner.indexOf('$');
        String outer = nested < 0 ? owner : owner.substring(0, nested);
        if (GUARDED.contains(outer)) {
            return HARMLESS.contains(member);
        }
        return FURTHER_CLASSES.contains(outer) || PACKAGES.contains(outer.substring(0, outer.lastIndexOf('/')));
    }
}
