package dev.netrep.models;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Netty's buffer: a window on a byte array, with an index for reading and one for writing. */
@Model(of = "io.netty.buffer.ByteBuf", replaces = true)
final class ByteBufModel {
    private static final int OCTET = 0xff;
    private static final int SHORT = 0xffff;
    private static final long INT = 0xffffffffL;
    private static final int MEDIUM = 3;
    private static final int LEAST_GROWTH = 64;
    /** Above this size Netty grows a buffer by another rule. */
    private static final int MOST_GROWTH = 1 << 22;

    /** Netty gives single-byte text as a class of its own, which equals no string. */
    private static final class Ascii implements CharSequence {
        private final String text;

        Ascii(String text) {
            this.text = text;
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public char charAt(int index) {
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            throw Solver.unsupported();
        }

        @Override
        public String toString() {
            return text;
        }

        @Override
        public boolean equals(Object other) {
            throw Solver.unsupported();
        }

        @Override
        public int hashCode() {
            throw Solver.unsupported();
        }
    }

    private final byte[] bytes;
    /** One cell, which slices share with the buffer that they show. */
    private final int[] references;
    private final int offset;
    private final int most;
    private int capacity;
    private int reader;
    private int writer;
    private int mark;

    private ByteBufModel(byte[] bytes, int[] references, int offset, int capacity, int most) {
        this.bytes = bytes;
        this.references = references;
        this.offset = offset;
        this.capacity = capacity;
        this.most = most;
    }

    static ByteBufModel empty(int capacity) {
        if (capacity < 0) {
            throw new IllegalArgumentException();
        }
        return new ByteBufModel(new byte[Integer.MAX_VALUE], new int[] {1}, 0, capacity, Integer.MAX_VALUE);
    }

    static ByteBufModel around(byte[] bytes) {
        // For no bytes Netty has one shared buffer with rules of its own.
        if (bytes.length == 0) {
            throw Solver.unsupported();
        }
        ByteBufModel buffer = new ByteBufModel(bytes, new int[] {1}, 0, bytes.length, bytes.length);
        buffer.writer = bytes.length;
        return buffer;
    }

    /** A buffer that Netty's own code has made has none of these fields. */
    private void checkLive() {
        if (references == null || references[0] == 0) {
            throw Solver.unsupported();
        }
    }

    private int checked(int index, int length) {
        checkLive();
        return offset + Ranges.checkFromIndexSize(index, length, capacity);
    }

    /** Moves past some bytes, and returns where they start in the array. */
    private int consume(int length) {
        checkLive();
        if (length < 0) {
            throw new IllegalArgumentException();
        }
        int start = offset + Ranges.checkFromIndexSize(reader, length, writer);
        reader += length;
        return start;
    }

    private int produce(int length) {
        checkLive();
        if (length < 0) {
            throw new IllegalArgumentException();
        }
        int start = offset + Ranges.checkFromIndexSize(writer, length, most);
        writer += length;
        if (writer > MOST_GROWTH) {
            throw Solver.unsupported();
        }
        if (writer > capacity) {
            capacity = Math.min(most, Math.max(LEAST_GROWTH, Integer.highestOneBit(writer - 1) << 1));
        }
        return start;
    }

    private long big(int start, int length) {
        long value = 0;
        for (int i = 0; i < length; i++) {
            value = value << Byte.SIZE | bytes[start + i] & OCTET;
        }
        return value;
    }

    private long little(int start, int length) {
        long value = 0;
        for (int i = length - 1; i >= 0; i--) {
            value = value << Byte.SIZE | bytes[start + i] & OCTET;
        }
        return value;
    }

    private ByteBufModel putBig(int start, int length, long value) {
        for (int i = 0; i < length; i++) {
            bytes[start + length - 1 - i] = (byte) (value >> i * Byte.SIZE);
        }
        return this;
    }

    private ByteBufModel putLittle(int start, int length, long value) {
        for (int i = 0; i < length; i++) {
            bytes[start + i] = (byte) (value >> i * Byte.SIZE);
        }
        return this;
    }

    /** Only ASCII is known to mean the same in the usual charsets. */
    private String text(int start, int length, Charset charset) {
        StringBuilder text = new StringBuilder();
        boolean isUsual = charset == StandardCharsets.US_ASCII || charset == StandardCharsets.UTF_8
                || charset == StandardCharsets.ISO_8859_1;
        for (int i = start; i < start + length; i++) {
            if (!isUsual || bytes[i] < 0) {
                throw Solver.unsupported();
            }
            text.append((char) bytes[i]);
        }
        return text.toString();
    }

    private ByteBufModel window(int start, int length) {
        ByteBufModel slice = new ByteBufModel(bytes, references, start, length, length);
        slice.writer = length;
        return slice;
    }

    int capacity() {
        return capacity;
    }

    int readerIndex() {
        checkLive();
        return reader;
    }

    int writerIndex() {
        return writer;
    }

    int readableBytes() {
        return writer - reader;
    }

    boolean isReadable() {
        return writer > reader;
    }

    boolean isReadable(int length) {
        return writer - reader >= length;
    }

    ByteBufModel readerIndex(int index) {
        reader = Ranges.checkFromToIndex(index, writer, capacity);
        return this;
    }

    ByteBufModel writerIndex(int index) {
        Ranges.checkFromToIndex(reader, index, capacity);
        writer = index;
        return this;
    }

    ByteBufModel markReaderIndex() {
        mark = reader;
        return this;
    }

    ByteBufModel resetReaderIndex() {
        return readerIndex(mark);
    }

    ByteBufModel skipBytes(int length) {
        consume(length);
        return this;
    }

    ByteBufModel retain() {
        checkLive();
        references[0]++;
        return this;
    }

    boolean release() {
        checkLive();
        return --references[0] == 0;
    }

    ByteBufModel slice() {
        return slice(reader, writer - reader);
    }

    ByteBufModel slice(int index, int length) {
        return window(checked(index, length), length);
    }

    ByteBufModel readSlice(int length) {
        return window(consume(length), length);
    }

    ByteBufModel readRetainedSlice(int length) {
        return readSlice(length).retain();
    }

    ByteBufModel readBytes(byte[] target) {
        System.arraycopy(bytes, consume(target.length), target, 0, target.length);
        return this;
    }

    ByteBufModel getBytes(int index, byte[] target) {
        System.arraycopy(bytes, checked(index, target.length), target, 0, target.length);
        return this;
    }

    ByteBufModel writeBytes(byte[] source) {
        System.arraycopy(source, 0, bytes, produce(source.length), source.length);
        return this;
    }

    ByteBufModel writeBytes(ByteBufModel source) {
        source.checkLive();
        int length = source.readableBytes();
        int start = produce(length);
        System.arraycopy(source.bytes, source.consume(length), bytes, start, length);
        return this;
    }

    String toString(Charset charset) {
        return toString(reader, writer - reader, charset);
    }

    String toString(int index, int length, Charset charset) {
        return length == 0 ? "" : text(checked(index, length), length, charset);
    }

    CharSequence readCharSequence(int length, Charset charset) {
        // Netty's versions differ on what lies past the end.
        if (length < 0 || length > writer - reader) {
            throw Solver.unsupported();
        }
        String text = text(consume(length), length, charset);
        return charset == StandardCharsets.UTF_8 ? text : new Ascii(text);
    }

    int indexOf(int from, int to, byte value) {
        if (from < 0 || from > to || to > capacity) {
            throw Solver.unsupported();
        }
        for (int i = from; i < to; i++) {
            if (getByte(i) == value) {
                return i;
            }
        }
        return -1;
    }

    byte readByte() {
        return bytes[consume(1)];
    }

    byte getByte(int index) {
        return bytes[checked(index, 1)];
    }

    short readUnsignedByte() {
        return (short) (readByte() & OCTET);
    }

    short getUnsignedByte(int index) {
        return (short) (getByte(index) & OCTET);
    }

    ByteBufModel writeByte(int value) {
        return putBig(produce(1), 1, value);
    }

    ByteBufModel setByte(int index, int value) {
        return putBig(checked(index, 1), 1, value);
    }

    short readShort() {
        return (short) big(consume(Short.BYTES), Short.BYTES);
    }

    short getShort(int index) {
        return (short) big(checked(index, Short.BYTES), Short.BYTES);
    }

    int readUnsignedShort() {
        return readShort() & SHORT;
    }

    int getUnsignedShort(int index) {
        return getShort(index) & SHORT;
    }

    ByteBufModel writeShort(int value) {
        return putBig(produce(Short.BYTES), Short.BYTES, value);
    }

    ByteBufModel setShort(int index, int value) {
        return putBig(checked(index, Short.BYTES), Short.BYTES, value);
    }

    int readInt() {
        return (int) big(consume(Integer.BYTES), Integer.BYTES);
    }

    int getInt(int index) {
        return (int) big(checked(index, Integer.BYTES), Integer.BYTES);
    }

    long readUnsignedInt() {
        return readInt() & INT;
    }

    long getUnsignedInt(int index) {
        return getInt(index) & INT;
    }

    ByteBufModel writeInt(int value) {
        return putBig(produce(Integer.BYTES), Integer.BYTES, value);
    }

    ByteBufModel setInt(int index, int value) {
        return putBig(checked(index, Integer.BYTES), Integer.BYTES, value);
    }

    long readLong() {
        return big(consume(Long.BYTES), Long.BYTES);
    }

    long getLong(int index) {
        return big(checked(index, Long.BYTES), Long.BYTES);
    }

    ByteBufModel writeLong(long value) {
        return putBig(produce(Long.BYTES), Long.BYTES, value);
    }

    int readUnsignedMedium() {
        return (int) big(consume(MEDIUM), MEDIUM);
    }

    int readMedium() {
        return readUnsignedMedium() << Byte.SIZE >> Byte.SIZE;
    }

    short readShortLE() {
        return (short) little(consume(Short.BYTES), Short.BYTES);
    }

    short getShortLE(int index) {
        return (short) little(checked(index, Short.BYTES), Short.BYTES);
    }

    int readUnsignedShortLE() {
        return readShortLE() & SHORT;
    }

    int getUnsignedShortLE(int index) {
        return getShortLE(index) & SHORT;
    }

    ByteBufModel writeShortLE(int value) {
        return putLittle(produce(Short.BYTES), Short.BYTES, value);
    }

    ByteBufModel setShortLE(int index, int value) {
        return putLittle(checked(index, Short.BYTES), Short.BYTES, value);
    }

    int readIntLE() {
        return (int) little(consume(Integer.BYTES), Integer.BYTES);
    }

    int getIntLE(int index) {
        return (int) little(checked(index, Integer.BYTES), Integer.BYTES);
    }

    long readUnsignedIntLE() {
        return readIntLE() & INT;
    }

    long getUnsignedIntLE(int index) {
        return getIntLE(index) & INT;
    }

    ByteBufModel writeIntLE(int value) {
        return putLittle(produce(Integer.BYTES), Integer.BYTES, value);
    }

    ByteBufModel setIntLE(int index, int value) {
        return putLittle(checked(index, Integer.BYTES), Integer.BYTES, value);
    }

    long readLongLE() {
        return little(consume(Long.BYTES), Long.BYTES);
    }

    long getLongLE(int index) {
        return little(checked(index, Long.BYTES), Long.BYTES);
    }

    ByteBufModel writeLongLE(long value) {
        return putLittle(produce(Long.BYTES), Long.BYTES, value);
    }

    int readUnsignedMediumLE() {
        return (int) little(consume(MEDIUM), MEDIUM);
    }

    int readMediumLE() {
        return readUnsignedMediumLE() << Byte.SIZE >> Byte.SIZE;
    }
}
