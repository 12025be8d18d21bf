import java.lang.invoke.MethodHandle;
import java.util.Arrays;

/** A case's main thread. It is loaded as a hidden class, whose frames no stack trace shows. */
final class ParsegradeWarmMain extends Thread {
    /** About a third of the usual room, so that a case that might overflow is run cold. */
    private static final long STACK = 384 << 10;

    private final String[] command;

    ParsegradeWarmMain(String[] command) {
        super(null, null, "main", STACK);
        this.command = command;
        setContextClassLoader(new ParsegradeWarmLoader());
    }

    @Override
    public void run() {
        MethodHandle main = ParsegradeWarmHost.mainOf(command[0], getContextClassLoader());
        String[] arguments = Arrays.copyOfRange(command, 1, command.length);
        int code = 0;
        try {
            main.invokeExact(arguments);
        } catch (Throwable uncaught) {
            code = 1;
            try {
                System.err.print("Exception in thread \"main\" ");
                uncaught.printStackTrace(System.err);
            } catch (Throwable unprintable) {
                throw ParsegradeWarmHost.giveUp();
            }
        }
        ParsegradeWarmHost.end(code);
    }
}
