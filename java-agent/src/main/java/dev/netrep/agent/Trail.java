package dev.netrep.agent;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The lines that the current test has run, in a mapped file that the controller reads if the worker is lost. */
final class Trail {
    private static final int CAPACITY = 1 << 23;
    private static final int HEADER = Integer.BYTES;

    private final ByteBuffer file;
    /** Where the lines of the class's set-up end, which count for each of its tests. */
    private int setUpEnd = HEADER;

    Trail(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            file = channel.map(FileChannel.MapMode.READ_WRITE, 0, CAPACITY);
        }
        beginClass();
    }

    /** {@code place} has all the fields of an entry but the last. */
    synchronized void add(byte[] place, boolean inInitializer) {
        if (file.remaining() >= place.length + 2) {
            file.put(place).put((byte) (inInitializer ? '1' : '0')).put((byte) 0);
            endAt(file.position());
        }
    }

    synchronized void beginClass() {
        setUpEnd = HEADER;
        endAt(HEADER);
    }

    synchronized void beginTest() {
        setUpEnd = file.position();
    }

    synchronized void endTest() {
        endAt(setUpEnd);
    }

    private void endAt(int end) {
        file.position(end);
        file.putInt(0, end - HEADER);
    }
}
