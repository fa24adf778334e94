package dev.netrep.agent;

import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Reads the fields of a request. An absent field is empty. */
public final class Wire {
    private Wire() {
    }

    public static List<JsonValue> list(JsonObject request, String field) {
        JsonValue value = request.get(field);
        return value == null || value.isNull() ? Collections.emptyList() : value.asArray().values();
    }

    public static List<String> strings(JsonObject request, String field) {
        List<String> strings = new ArrayList<>();
        for (JsonValue value : list(request, field)) {
            strings.add(value.asString());
        }
        return strings;
    }

    public static List<Path> paths(JsonObject request, String field) {
        List<Path> paths = new ArrayList<>();
        for (String name : strings(request, field)) {
            paths.add(Paths.get(name));
        }
        return paths;
    }

    /** Returns null for an absent field. */
    public static String string(JsonObject request, String field) {
        JsonValue value = request.get(field);
        return value == null || value.isNull() ? null : value.asString();
    }
}
