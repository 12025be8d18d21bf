import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;

/** Runs a program's main method for one case after another, with fresh classes and streams. */
public final class ParsegradeWarmHost {
    private static final String REQUESTS = "/proc/self/fd/200";
    private static final String REPLIES = "/proc/self/fd/201";
    /** With the JVM's own threads, these stay within a case's limit. */
    private static final int MOST_PARKED = 96;
    private static final int MOST_OPEN_FILES = 400;
    private static final int STREAM_BUFFER = Runtime.version().feature() < 19 ? 128 : 8192;

    private static final Semaphore ENDED = new Semaphore(0);
    private static volatile int exitCode;
    private static volatile boolean hasExited;

    /** The arguments are the folder of our classes, the main class, and the program's own. */
    public static void main(String[] words) {
        try {
            serve(loadOurClasses(new File(words[0])), Arrays.copyOfRange(words, 1, words.length));
        } finally {
            giveUp();
        }
    }

    /** Stands for System.exit. An exception would run the program's finally blocks. */
    public static void exit(int code) {
        hasExited = true;
        end(code);
        while (true) {
            LockSupport.park();
        }
    }

    static void end(int code) {
        exitCode = code;
        ENDED.release();
    }

    /** Ends the JVM without a reply, so that the case is run cold. */
    static Error giveUp() {
        Runtime.getRuntime().halt(1);
        return new AssertionError();
    }

    /** Finds the main method as the launcher does. Our name shows in any trace taken meanwhile. */
    static MethodHandle mainOf(String name, ClassLoader loader) {
        try {
            Method main = Class.forName(name, true, loader).getMethod("main", String[].class);
            main.setAccessible(true);
            MethodHandle handle = MethodHandles.lookup().unreflect(main);
            if (handle.type().parameterCount() == 1 && main.getReturnType() == void.class) {
                return handle;
            }
            throw giveUp();
        } catch (Throwable unusual) {
            throw giveUp();
        }
    }

    /** The folder is removed once we are ready. Gives the maker of a case's thread. */
    private static Constructor<?> loadOurClasses(File folder) {
        try {
            for (String file : folder.list()) {
                Class.forName(file.replace(".class", ""));
            }
            byte[] thread = Files.readAllBytes(new File(folder, "ParsegradeWarmMain.class").toPath());
            Class<?> hidden = MethodHandles.lookup().defineHiddenClass(thread, true).lookupClass();
            return hidden.getDeclaredConstructor(String[].class);
        } catch (IOException | ReflectiveOperationException broken) {
            throw giveUp();
        }
    }

    private static void serve(Constructor<?> newThread, String[] command) {
        System.setProperty("sun.java.command", String.join(" ", command));
        try (InputStream requests = new FileInputStream(REQUESTS);
                OutputStream replies = new FileOutputStream(REPLIES, true)) {
            replies.write("0 0 0".getBytes());
            int threads = Thread.activeCount();
            int parked = 0;
            while (requests.read() >= 0) {
                renewStreams();
                hasExited = false;
                Thread main = (Thread) newThread.newInstance((Object) command);
                main.start();
                ENDED.acquire();
                if (hasExited) {
                    parked++;
                } else {
                    main.join();
                }
                if (Thread.activeCount() != threads + parked || !areStreamsOpen()) {
                    return;
                }
                boolean isSpent = parked >= MOST_PARKED
                        || new File("/proc/self/fd").list().length > MOST_OPEN_FILES;
                replies.write((((exitCode & 0xFF) << 8) + (isSpent ? " 0 1" : " 0 0")).getBytes());
            }
        } catch (IOException | InterruptedException | ReflectiveOperationException broken) {
            throw giveUp();
        }
    }

    private static boolean areStreamsOpen() {
        return FileDescriptor.in.valid() && FileDescriptor.out.valid() && FileDescriptor.err.valid();
    }

    private static void renewStreams() throws IOException {
        System.setIn(new BufferedInputStream(new FileInputStream(FileDescriptor.in) {
            @Override
            public void close() {}
        }));
        System.setOut(printer(FileDescriptor.out, "stdout.encoding"));
        System.setErr(printer(FileDescriptor.err, "stderr.encoding"));
    }

    private static PrintStream printer(FileDescriptor stream, String property) throws IOException {
        OutputStream file = new FileOutputStream(stream) {
            @Override
            public void close() {}
        };
        String encoding = System.getProperty(property, System.getProperty("file.encoding"));
        return new PrintStream(new BufferedOutputStream(file, STREAM_BUFFER), true, encoding);
    }
}
