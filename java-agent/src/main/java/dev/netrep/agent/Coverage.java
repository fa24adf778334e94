package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonArray;
import dev.netrep.runtime.Probe;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Numbers the lines of the main code, and reports those that ran in a span of the probe clock. */
final class Coverage {
    private record Method(String file, String owner, String name, String descriptor) {
    }

    private record Line(Method method, int number) {
    }

    private final List<Line> lines = new ArrayList<>();
    private final Map<String, Integer> ids = new HashMap<>();

    Coverage() {
        Probe.allocateLines();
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
        }
        return id;
    }

    /**
     * The lines that ran after {@code start} or in the class's set-up, by method. Each is given as
     * its number, the time of its last run and whether it has run in a static initializer.
     */
    synchronized JsonArray since(long start, boolean[] setUp) {
        JsonArray methods = Json.array();
        Method current = null;
        JsonArray hits = null;
        for (int id = 0; id < lines.size(); id++) {
            long time = Probe.lastHit(id);
            if (time <= start && !(id < setUp.length && setUp[id])) {
                continue;
            }
            Method method = lines.get(id).method();
            if (current == null || !current.owner().equals(method.owner())
                    || !current.name().equals(method.name())
                    || !current.descriptor().equals(method.descriptor())) {
                current = method;
                hits = Json.array();
                methods.add(Json.object().add("file", method.file()).add("class", method.owner())
                        .add("name", method.name()).add("descriptor", method.descriptor()).add("hits", hits));
            }
            hits.add(Json.array().add(lines.get(id).number()).add(time).add(Probe.ranInInitializer(id)));
        }
        return methods;
    }

    /** Adds the lines that ran after {@code start} to a set. */
    synchronized boolean[] union(boolean[] set, long start) {
        boolean[] grown = java.util.Arrays.copyOf(set, lines.size());
        for (int id = 0; id < grown.length; id++) {
            grown[id] |= Probe.lastHit(id) > start;
        }
        return grown;
    }
}
