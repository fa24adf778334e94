package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import dev.netrep.runtime.Probe;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Numbers the lines of the main code, and reports those that each test ran. */
final class Coverage {
    private static final class Method {
        private final String file;
        private final String owner;
        private final String name;
        private final String descriptor;

        Method(String file, String owner, String name, String descriptor) {
            this.file = file;
            this.owner = owner;
            this.name = name;
            this.descriptor = descriptor;
        }
    }

    private static final class Line {
        private final Method method;
        private final int number;

        Line(Method method, int number) {
            this.method = method;
            this.number = number;
        }
    }

    private final List<Line> lines = new ArrayList<>();
    private final Map<String, Integer> ids = new HashMap<>();
    /** Each line as the trail writes it; null until it runs. */
    private final List<byte[]> places = new ArrayList<>();
    private final IntConsumer onFirstHit = this::addToTrail;
    private final Trail trail;
    private long start;
    /** The lines that have run in the current class outside its tests. */
    private boolean[] setUp = new boolean[0];

    /** {@code trail} may be null. */
    Coverage(Trail trail) {
        this.trail = trail;
        Probe.allocateLines();
    }

    synchronized void beginClass() {
        setUp = new boolean[0];
        beginSpan(Trail::beginClass);
    }

    synchronized void beginTest() {
        if (Probe.clock() > start) {
            setUp = Arrays.copyOf(setUp, lines.size());
            for (int id = 0; id < setUp.length; id++) {
                setUp[id] |= Probe.lastHit(id) > start;
            }
        }
        beginSpan(Trail::beginTest);
    }

    synchronized void endTest() {
        beginSpan(Trail::endTest);
    }

    private void beginSpan(Consumer<Trail> step) {
        if (trail != null) {
            step.accept(trail);
        }
        start = Probe.beginSpan(onFirstHit);
    }

    private synchronized void addToTrail(int id) {
        if (trail == null || id == lines.size()) {
            return;
        }
        if (places.get(id) == null) {
            Method method = lines.get(id).method;
            String place = String.join("\0", method.file, method.owner, method.name, method.descriptor,
                    Integer.toString(lines.get(id).number), "");
            places.set(id, place.getBytes(StandardCharsets.UTF_8));
        }
        trail.add(places.get(id), Probe.ranInInitializer(id));
    }

    synchronized int lineId(ClassNode type, MethodNode method, int number) {
        String key = type.name + '.' + method.name + method.desc + number;
        Integer id = ids.get(key);
        if (id == null) {
            if (lines.size() == Probe.MAX_LINES - 1) {
                return lines.size();
            }
            id = lines.size();
            ids.put(key, id);
            String folder = type.name.substring(0, type.name.lastIndexOf('/') + 1);
            lines.add(new Line(new Method(folder + type.sourceFile, type.name, method.name, method.desc), number));
            places.add(null);
        }
        return id;
    }

    /** The lines that have run after a time, each as its file and its number. */
    synchronized JsonArray since(long time) {
        JsonArray ran = Json.array();
        for (int id = 0; id < lines.size(); id++) {
            if (Probe.lastHit(id) > time) {
                ran.add(Json.array().add(lines.get(id).method.file).add(lines.get(id).number));
            }
        }
        return ran;
    }

    /**
     * The lines that ran in the current test or in the class's set-up, by method. Each is given as
     * its number, the time of its last run and whether it has run in a static initializer.
     */
    synchronized JsonArray ofTest() {
        JsonArray methods = Json.array();
        Method current = null;
        JsonArray hits = null;
        for (int id = 0; id < lines.size(); id++) {
            long time = Probe.lastHit(id);
            if (time <= start && !(id < setUp.length && setUp[id])) {
                continue;
            }
            Method method = lines.get(id).method;
            if (current == null || !current.owner.equals(method.owner)
                    || !current.name.equals(method.name)
                    || !current.descriptor.equals(method.descriptor)) {
                current = method;
                hits = Json.array();
                methods.add(Json.object().add("file", method.file).add("class", method.owner)
                        .add("name", method.name).add("descriptor", method.descriptor).add("hits", hits));
            }
            hits.add(Json.array().add(lines.get(id).number).add(time).add(Probe.ranInInitializer(id)));
        }
        return methods;
    }
}
