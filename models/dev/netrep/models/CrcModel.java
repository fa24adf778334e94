package dev.netrep.models;

/** CRC-32, whose real code is native, one bit at a time and without a branch. */
@Model(of = "java.util.zip.CRC32", replaces = true)
final class CrcModel {
    private static final int POLYNOMIAL = 0xedb88320;
    private static final int OCTET = 0xff;

    private int remainder = -1;

    void update(int octet) {
        remainder ^= octet & OCTET;
        for (int bit = 0; bit < Byte.SIZE; bit++) {
            remainder = remainder >>> 1 ^ POLYNOMIAL & -(remainder & 1);
        }
    }

    void update(byte[] bytes) {
        update(bytes, 0, bytes.length);
    }

    void update(byte[] bytes, int start, int length) {
        if (start < 0 || length < 0 || start > bytes.length - length) {
            throw new ArrayIndexOutOfBoundsException();
        }
        for (int i = start; i < start + length; i++) {
            update(bytes[i]);
        }
    }

    void reset() {
        remainder = -1;
    }

    long getValue() {
        return Integer.toUnsignedLong(~remainder);
    }
}
