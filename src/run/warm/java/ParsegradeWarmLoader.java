import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Loads a program's classes for one case, with each call of System.exit led to the host. */
final class ParsegradeWarmLoader extends ClassLoader {
    private static final String HOST = "ParsegradeWarmHost";
    /** Where a class file counts its constants, and the tags of those that matter here. */
    private static final int COUNT = 8;
    private static final int TEXT = 1, LONG = 5, DOUBLE = 6, CLASS = 7, FIELD = 9, INTERFACE_METHOD = 11;
    /** The length of a constant after its tag, by tag. A text gives its own. */
    private static final int[] LENGTHS = {0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    ParsegradeWarmLoader() {
        super(getPlatformClassLoader());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (name.startsWith("java.") || name.equals(HOST)) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        URL file = findResource(name.replace('.', '/') + ".class");
        if (file == null || file.getProtocol().equals("jrt")) {
            throw ParsegradeWarmHost.giveUp();
        }
        try (InputStream in = file.openStream()) {
            byte[] bytes = adapted(in.readAllBytes());
            return defineClass(name, bytes, 0, bytes.length);
        } catch (IOException | RuntimeException | LinkageError unreadable) {
            throw ParsegradeWarmHost.giveUp();
        }
    }

    @Override
    protected URL findResource(String name) {
        return getSystemResource(name);
    }

    /** Gives up if the class uses anything that could outlast its case. */
    private static byte[] adapted(byte[] original) throws IOException {
        ByteBuffer file = ByteBuffer.wrap(original);
        int count = file.getChar(COUNT);
        int[] starts = new int[count];
        String[] texts = new String[count];
        int end = COUNT + 2;
        for (int index = 1; index < count; index++) {
            int tag = original[end++];
            int length = tag == TEXT ? 2 + file.getChar(end) : LENGTHS[tag];
            starts[index] = end;
            if (tag == TEXT) {
                texts[index] = new DataInputStream(new ByteArrayInputStream(original, end, length)).readUTF();
            } else if (tag == LONG || tag == DOUBLE) {
                index++;
            }
            end += length;
        }
        for (int start : starts) {
            int tag = start == 0 ? 0 : original[start - 1];
            if (tag < FIELD || tag > INTERFACE_METHOD) {
                continue;
            }
            String owner = texts[file.getChar(starts[file.getChar(start)])];
            String member = texts[file.getChar(starts[file.getChar(start + 2)])];
            if (owner.equals("java/lang/System") && member.equals("exit")) {
                file.putChar(start, (char) (count + 1));
            } else if (!ParsegradeWarmRules.allows(owner, member)) {
                throw ParsegradeWarmHost.giveUp();
            }
        }
        if (!ParsegradeWarmRules.allowsNames(Arrays.asList(texts)) || count + 2 > Character.MAX_VALUE) {
            throw ParsegradeWarmHost.giveUp();
        }
        file.putChar(COUNT, (char) (count + 2));
        ByteArrayOutputStream adapted = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(adapted);
        out.write(original, 0, end);
        out.writeByte(TEXT);
        out.writeUTF(HOST);
        out.writeByte(CLASS);
        out.writeShort(count);
        out.write(original, end, original.length - end);
        return adapted.toByteArray();
    }
}
