package vouch.gymnasium;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import vouch.core.VouchException;

/**
 * Takes the float32 arrays out of a pickled dictionary. It only steps over the pickle's instructions and never carries
 * one out, so nothing in the file can run.
 */
final class PickledArrays {
    private static final int SHORT_TEXT = 0x8c;
    private static final int SHORT_BYTES = 'C';
    private static final int BYTES = 'B';
    private static final int STOP = '.';

    private PickledArrays() {}

    /** Each array's values in storage order, under its key. Keys are the texts that hold a slash. */
    static Map<String, float[]> read(byte[] pickle) {
        ByteBuffer in = ByteBuffer.wrap(pickle).order(ByteOrder.LITTLE_ENDIAN);
        Map<String, float[]> arrays = new LinkedHashMap<>();
        String key = "";
        for (int code = unsigned(in); code != STOP; code = unsigned(in)) {
            int size =
                    switch (code) {
                        case SHORT_TEXT, SHORT_BYTES -> unsigned(in);
                        case BYTES -> in.getInt();
                        case 0x80, 'K', 'h' -> 1;
                        case 'M' -> 2;
                        case 'J' -> 4;
                        case 0x95 -> 8;
                        case '}', '(', 't', 'R', 'b', 'N', 'u', 0x85, 0x86, 0x87, 0x88, 0x89, 0x93, 0x94 -> 0;
                        default ->
                            throw new VouchException(
                                    "The pickle holds instruction " + code + ", so it is more than arrays.");
                    };
            ByteBuffer argument = in.slice(in.position(), size).order(ByteOrder.LITTLE_ENDIAN);
            in.position(in.position() + size);
            if (code == SHORT_TEXT) {
                String text = StandardCharsets.UTF_8.decode(argument).toString();
                key = text.contains("/") ? text : key;
            } else if ((code == SHORT_BYTES || code == BYTES) && size >= Float.BYTES) {
                float[] values = new float[size / Float.BYTES];
                argument.asFloatBuffer().get(values);
                arrays.put(key, values);
            }
        }
        return arrays;
    }

    private static int unsigned(ByteBuffer in) {
        return Byte.toUnsignedInt(in.get());
    }
}
