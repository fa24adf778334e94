package net.packet;

/** The Internet checksum. */
public final class Checksum {
    private Checksum() {
    }

    public static int of(byte[] data, int offset, int length) {
        int sum = 0;
        int end = offset + length;
        for (int i = offset; i < end; i += 2) {
            int high = data[i] & 0xff;
            int low = i + 1 < end ? data[i + 1] & 0xff : 0;
            sum += (high << 8) | low;
        }
        while ((sum >>> 16) != 0) {
            sum = (sum & 0xffff) + (sum >>> 16);
        }
        return ~sum & 0xffff;
    }
}
