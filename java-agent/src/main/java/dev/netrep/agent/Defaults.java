package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import java.util.Locale;
import java.util.TimeZone;

/** Changes the JVM's default time zone and locale for a while. */
final class Defaults {
    private static final TimeZone ZONE = TimeZone.getDefault();
    private static final Locale LOCALE = Locale.getDefault();
    private static final Locale FORMAT = Locale.getDefault(Locale.Category.FORMAT);

    private Defaults() {
    }

    /** What the request does not name is put back to what it was at the first request. */
    static JsonValue set(JsonObject request) {
        String zone = Wire.string(request, "time-zone");
        String locale = Wire.string(request, "locale");
        TimeZone.setDefault(zone == null ? ZONE : TimeZone.getTimeZone(zone));
        Locale.setDefault(locale == null ? LOCALE : Locale.forLanguageTag(locale));
        if (locale == null) {
            Locale.setDefault(Locale.Category.FORMAT, FORMAT);
        }
        return Json.NULL;
    }
}
