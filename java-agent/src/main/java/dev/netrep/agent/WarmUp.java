package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import dev.netrep.junit.Rehearsal;
import java.io.IOException;
import java.io.InputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;

/** Loads what a worker will need while it waits. It touches none of the project's classes. */
final class WarmUp {
    private WarmUp() {
    }

    static JsonValue run(JsonObject request) throws IOException {
        try {
            if (ClassLoader.getSystemResource("org/junit/runner/Request.class") != null) {
                Rehearsal.run();
            }
        } catch (LinkageError | RuntimeException e) {
            // A JUnit that cannot run is reported when the project's tests need it.
            return Json.NULL;
        }
        if (request.getBoolean("instrumented", false)) {
            try (InputStream own = Agent.class.getResourceAsStream("Agent.class")) {
                ClassWriter copy = new ClassWriter(0);
                new ClassReader(own).accept(copy, 0);
                Instrumenter.instrument(copy.toByteArray(), false, null);
            }
        }
        return Json.NULL;
    }
}
