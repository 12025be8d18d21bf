import java.util.List;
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
    private static final List<String> HASHED = List.of("java/util/HashMap", "java/util/HashSet");
    private static final List<String> WALKS = List.of("entrySet", "keySet", "forEach", "iterator", "stream");

    /** Judges a class by all the names and signatures in it. */
    static boolean allowsNames(List<String> names) {
        // A finalizer would run during some later case.
        return !names.contains("finalize") && !mayWalkByIdentity(names);
    }

    /** The order of enums or plain objects in a hash table is fixed only in a new JVM. */
    private static boolean mayWalkByIdentity(List<String> names) {
        if (!hasAny(names, HASHED) || !hasAny(names, WALKS)) {
            return false;
        }
        for (String name : names) {
            if (name != null && (hasOwnKeys(name, "Map<L") || hasOwnKeys(name, "Set<L"))) {
                return true;
            }
        }
        return false;
    }

    private static boolean hasOwnKeys(String signature, String table) {
        int at = signature.indexOf(table);
        return at >= 0 && !signature.startsWith("java/", at + table.length());
    }

    private static boolean hasAny(List<String> names, List<String> wanted) {
        for (String name : wanted) {
            if (names.contains(name)) {
                return true;
            }
        }
        return false;
    }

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
