package net.dhcp;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** The options at the end of a DHCP message: each a code, a length and a value. */
public final class Options {
    public static final int PAD = 0;
    public static final int END = 255;

    private Options() {
    }

    /** An option that is cut short ends the list. */
    public static Map<Integer, byte[]> parse(byte[] data) {
        Map<Integer, byte[]> options = new HashMap<>();
        int position = 0;
        while (position < data.length) {
            int code = data[position++] & 0xff;
            if (code == PAD) {
                continue;
            }
            if (code == END || position == data.length) {
                break;
            }
            int length = data[position++] & 0xff;
            if (position + length > data.length) {
                break;
            }
            options.put(code, Arrays.copyOfRange(data, position, position + length));
            position += length;
        }
        return options;
    }
}
