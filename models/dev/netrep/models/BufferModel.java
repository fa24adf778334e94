package dev.netrep.models;

import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.nio.ByteOrder;
import java.nio.InvalidMarkException;

/** A heap buffer: a window on a byte array, which it reads and writes in whole numbers. */
@Model(of = "java.nio.ByteBuffer", replaces = true)
final class BufferModel {
    private static final int OCTET = 0xff;

    private final byte[] bytes;
    private final int offset;
    private final int capacity;
    private int position;
    private int limit;
    private int mark = -1;
    private boolean bigEndian = true;

    private BufferModel(byte[] bytes, int offset, int capacity) {
        this.bytes = bytes;
        this.offset = offset;
        this.capacity = capacity;
        limit = capacity;
    }

    static BufferModel allocate(int capacity) {
        if (capacity < 0) {
            throw new IllegalArgumentException();
        }
        return wrap(new byte[capacity]);
    }

    static BufferModel wrap(byte[] bytes) {
        return new BufferModel(bytes, 0, bytes.length);
    }

    static BufferModel wrap(byte[] bytes, int start, int length) {
        checkRange(start, length, bytes.length);
        BufferModel buffer = wrap(bytes);
        buffer.position = start;
        buffer.limit = start + length;
        return buffer;
    }

    private static void checkRange(int start, int length, int bound) {
        if (start < 0 || length < 0 || length > bound - start) {
            throw new IndexOutOfBoundsException();
        }
    }

    /** Moves past some bytes, and returns where they start. */
    private int consume(int length) {
        if (length > limit - position) {
            throw new BufferUnderflowException();
        }
        position += length;
        return position - length;
    }

    private int produce(int length) {
        if (length > limit - position) {
            throw new BufferOverflowException();
        }
        position += length;
        return position - length;
    }

    private int checked(int index, int length) {
        checkRange(index, length, limit);
        return index;
    }

    private long read(int index, int length) {
        long value = 0;
        for (int i = 0; i < length; i++) {
            value = value << Byte.SIZE | bytes[offset + index + (bigEndian ? i : length - 1 - i)] & OCTET;
        }
        return value;
    }

    private BufferModel write(int index, int length, long value) {
        for (int i = 0; i < length; i++) {
            bytes[offset + index + (bigEndian ? length - 1 - i : i)] = (byte) (value >> i * Byte.SIZE);
        }
        return this;
    }

    byte get() {
        return bytes[offset + consume(1)];
    }

    byte get(int index) {
        return bytes[offset + checked(index, 1)];
    }

    BufferModel put(byte value) {
        bytes[offset + produce(1)] = value;
        return this;
    }

    BufferModel put(int index, byte value) {
        bytes[offset + checked(index, 1)] = value;
        return this;
    }

    short getShort() {
        return (short) read(consume(Short.BYTES), Short.BYTES);
    }

    short getShort(int index) {
        return (short) read(checked(index, Short.BYTES), Short.BYTES);
    }

    BufferModel putShort(short value) {
        return write(produce(Short.BYTES), Short.BYTES, value);
    }

    BufferModel putShort(int index, short value) {
        return write(checked(index, Short.BYTES), Short.BYTES, value);
    }

    char getChar() {
        return (char) read(consume(Character.BYTES), Character.BYTES);
    }

    char getChar(int index) {
        return (char) read(checked(index, Character.BYTES), Character.BYTES);
    }

    BufferModel putChar(char value) {
        return write(produce(Character.BYTES), Character.BYTES, value);
    }

    BufferModel putChar(int index, char value) {
        return write(checked(index, Character.BYTES), Character.BYTES, value);
    }

    int getInt() {
        return (int) read(consume(Integer.BYTES), Integer.BYTES);
    }

    int getInt(int index) {
        return (int) read(checked(index, Integer.BYTES), Integer.BYTES);
    }

    BufferModel putInt(int value) {
        return write(produce(Integer.BYTES), Integer.BYTES, value);
    }

    BufferModel putInt(int index, int value) {
        return write(checked(index, Integer.BYTES), Integer.BYTES, value);
    }

    long getLong() {
        return read(consume(Long.BYTES), Long.BYTES);
    }

    long getLong(int index) {
        return read(checked(index, Long.BYTES), Long.BYTES);
    }

    BufferModel putLong(long value) {
        return write(produce(Long.BYTES), Long.BYTES, value);
    }

    BufferModel putLong(int index, long value) {
        return write(checked(index, Long.BYTES), Long.BYTES, value);
    }

    float getFloat() {
        return Float.intBitsToFloat(getInt());
    }

    float getFloat(int index) {
        return Float.intBitsToFloat(getInt(index));
    }

    double getDouble() {
        return Double.longBitsToDouble(getLong());
    }

    double getDouble(int index) {
        return Double.longBitsToDouble(getLong(index));
    }

    BufferModel get(byte[] target) {
        return get(target, 0, target.length);
    }

    BufferModel get(byte[] target, int start, int length) {
        checkRange(start, length, target.length);
        System.arraycopy(bytes, offset + consume(length), target, start, length);
        return this;
    }

    BufferModel put(byte[] source) {
        return put(source, 0, source.length);
    }

    BufferModel put(byte[] source, int start, int length) {
        checkRange(start, length, source.length);
        System.arraycopy(source, start, bytes, offset + produce(length), length);
        return this;
    }

    BufferModel put(BufferModel source) {
        if (source == this) {
            throw new IllegalArgumentException();
        }
        put(source.bytes, source.offset + source.position, source.remaining());
        source.position = source.limit;
        return this;
    }

    int position() {
        return position;
    }

    BufferModel position(int next) {
        if (next < 0 || next > limit) {
            throw new IllegalArgumentException();
        }
        position = next;
        mark = mark > next ? -1 : mark;
        return this;
    }

    int limit() {
        return limit;
    }

    BufferModel limit(int next) {
        if (next < 0 || next > capacity) {
            throw new IllegalArgumentException();
        }
        limit = next;
        position = Math.min(position, next);
        mark = mark > next ? -1 : mark;
        return this;
    }

    int capacity() {
        return capacity;
    }

    int remaining() {
        return limit - position;
    }

    boolean hasRemaining() {
        return position < limit;
    }

    BufferModel mark() {
        mark = position;
        return this;
    }

    BufferModel reset() {
        if (mark < 0) {
            throw new InvalidMarkException();
        }
        position = mark;
        return this;
    }

    BufferModel rewind() {
        position = 0;
        mark = -1;
        return this;
    }

    BufferModel flip() {
        limit = position;
        return rewind();
    }

    BufferModel clear() {
        limit = capacity;
        return rewind();
    }

    BufferModel compact() {
        int kept = remaining();
        System.arraycopy(bytes, offset + position, bytes, offset, kept);
        return clear().position(kept);
    }

    BufferModel slice() {
        return new BufferModel(bytes, offset + position, remaining());
    }

    BufferModel duplicate() {
        BufferModel twin = new BufferModel(bytes, offset, capacity);
        twin.position = position;
        twin.limit = limit;
        twin.mark = mark;
        return twin;
    }

    ByteOrder order() {
        return bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }

    BufferModel order(ByteOrder order) {
        bigEndian = order == ByteOrder.BIG_ENDIAN;
        return this;
    }

    boolean hasArray() {
        return true;
    }

    byte[] array() {
        return bytes;
    }

    int arrayOffset() {
        return offset;
    }

    @Override
    public boolean equals(Object other) {
        if (!(other instanceof BufferModel that) || remaining() != that.remaining()) {
            return false;
        }
        boolean same = true;
        for (int i = 0; i < remaining(); i++) {
            same &= get(position + i) == that.get(that.position + i);
        }
        return same;
    }

    @Override
    public int hashCode() {
        throw Solver.unsupported();
    }
}
