package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;

/** The worker's way into Java: requests and replies as JSON, and the calls of the hot path. */
public final class Agent {
    /** As in the protocol. */
    private static final String SPENT = "this worker is spent";

    private static Session session;
    private static Compiling javac;

    private Agent() {
    }

    /** Sends one event to the controller while a request is running. */
    static native void emit(String json);

    static Session session() {
        return session;
    }

    /** Returns {@code {"Ok": reply}} or {@code {"Err": stack trace}}. */
    public static String call(String json) {
        try {
            return Json.object().add("Ok", dispatch(Json.parse(json).asObject())).toString();
        } catch (Manner.Spent e) {
            return Json.object().add("Err", SPENT).toString();
        } catch (IOException | ReflectiveOperationException | RuntimeException | Error e) {
            StringWriter trace = new StringWriter();
            e.printStackTrace(new PrintWriter(trace));
            return Json.object().add("Err", trace.toString()).toString();
        }
    }

    /** Runs one test and returns the ordinal of its {@link Session.Ending}. */
    public static int run(String test, long steps, long millis) {
        return session.run(test, steps, millis).ordinal();
    }

    /** Loads a class, without initializing it, as the running test would see it. */
    public static Class<?> load(String binaryName) throws ClassNotFoundException {
        return Class.forName(binaryName, false, session.loader());
    }

    /** Changes whenever {@link #load} would give different classes. */
    public static int generation() {
        return session.generation();
    }

    /** Makes the next test start from newly loaded classes. */
    public static void renew() {
        session.renew();
    }

    /** Makes the next test pass through the static initializers that have open holes. */
    public static void refresh() {
        session.refresh();
    }

    public static void endRefreshing() {
        session.endRefreshing();
    }

    private static JsonValue dispatch(JsonObject request)
            throws IOException, ReflectiveOperationException {
        String op = Wire.string(request, "op");
        switch (op) {
            case "warm-up":
                return WarmUp.run(request);
            case "open":
                return open(request);
            case "load":
                return session.load(request);
            case "defaults":
                return Defaults.set(request);
            case "discover":
                return session.discover(request);
            case "run-class":
                return session.runClass(request);
            case "run-test":
                return session.runTest(request);
            case "stretches":
                return session.stretches(request);
            case "compile":
                return javac().compile(request);
            case "statements":
                return javac().statements(request);
            case "outline":
                return javac().outline(request);
            default:
                throw new IllegalArgumentException("unknown request " + op);
        }
    }

    private static JsonValue open(JsonObject request) {
        PrintStream silence = new PrintStream(new OutputStream() {
            @Override
            public void write(int ignored) {
            }

            @Override
            public void write(byte[] bytes, int start, int length) {
            }
        });
        System.setOut(silence);
        System.setErr(silence);
        session = new Session(request);
        return Json.NULL;
    }

    private static Compiling javac() throws ReflectiveOperationException {
        if (javac == null) {
            javac = (Compiling) Class.forName("dev.netrep.javac.Javac").getConstructor().newInstance();
        }
        return javac;
    }
}
