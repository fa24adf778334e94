package dev.netrep.agent;

import dev.netrep.runtime.Tape;
import java.lang.invoke.MethodHandles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** The solver's way into Java: records tests, and answers questions about their objects. */
public final class Observer {
    private static final int TOO_LONG = -1;
    private static final int ENDLESS = -2;
    private static final long STEPS = 5_000_000;
    private static final int MAJOR_VERSION = 0xffff;

    private final Session session = Agent.session();
    private final MethodHandles.Lookup lookup;
    private final long millis;
    private final List<String> methods = new ArrayList<>();
    private final List<Recording> recordings = new ArrayList<>();

    /** {@code overlay} has a folder on each line. {@code lookup} may read every field. */
    public Observer(String overlay, long millis, MethodHandles.Lookup lookup) {
        this.lookup = lookup;
        this.millis = millis;
        session.load(overlay.lines().map(Path::of).toList(), this::instrument);
    }

    /** Runs a test on new classes. Returns the number of its recording, or why there is none. */
    public int record(String test) {
        session.renew();
        ClassLoader loader = session.loader();
        Tape tape = Tape.start();
        Session.Ending ending;
        try {
            ending = session.run(test, STEPS, millis);
        } finally {
            Tape.stop();
        }
        if (tape.isFull()) {
            return TOO_LONG;
        }
        if (ending != Session.Ending.PASSED && ending != Session.Ending.FAILED) {
            return ENDLESS;
        }
        synchronized (methods) {
            recordings.add(new Recording(tape, String.join("\n", methods), ending == Session.Ending.PASSED,
                    loader, lookup));
        }
        return recordings.size() - 1;
    }

    /** Returns null when there is no answer. */
    public long[] ask(int recording, int question, String text, long[] numbers) {
        try {
            return recordings.get(recording).answer(Recording.Question.values()[question], text, numbers);
        } catch (Throwable unanswerable) {
            return null;
        }
    }

    /** A method that has no room for the tape is left off it. A class initializer is first tried bare. */
    private byte[] instrument(byte[] bytes, boolean isTest) {
        Map<String, Integer> overflows = new HashMap<>();
        synchronized (methods) {
            int known = methods.size();
            while (true) {
                try {
                    return Instrumenter.instrument(withTape(bytes, isTest, overflows), isTest, null);
                } catch (MethodTooLargeException e) {
                    methods.subList(known, methods.size()).clear();
                    if (overflows.merge(e.getMethodName() + e.getDescriptor(), 1, Integer::sum) > 2) {
                        return bytes;
                    }
                }
            }
        }
    }

    private byte[] withTape(byte[] bytes, boolean isTest, Map<String, Integer> overflows) {
        ClassNode type = new ClassNode();
        new ClassReader(bytes).accept(type, 0);
        for (MethodNode method : type.methods) {
            int overflowed = overflows.getOrDefault(method.name + method.desc, 0);
            boolean bare = overflowed == 1 && "<clinit>".equals(method.name);
            if (method.instructions.size() > 0 && (overflowed == 0 || bare)) {
                boolean hasFrames = (type.version & MAJOR_VERSION) >= Opcodes.V1_6;
                new TapeInstrumenter(method, methods.size(), bare).rewrite(isTest, hasFrames);
                methods.add(type.name + "\t" + method.name + "\t" + method.desc);
            }
        }
        ClassWriter writer = new ClassWriter(0);
        type.accept(writer);
        return writer.toByteArray();
    }
}
