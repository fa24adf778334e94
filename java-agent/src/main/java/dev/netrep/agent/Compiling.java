package dev.netrep.agent;

import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import java.io.IOException;

/** The requests to the compiler, whose classes need a newer JVM than the tests may have. */
public interface Compiling {
    JsonValue compile(JsonObject request) throws IOException;

    JsonValue statements(JsonObject request) throws IOException;

    JsonValue outline(JsonObject request) throws IOException;
}
