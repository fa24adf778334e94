package dev.netrep.agent;

import com.eclipsesource.json.Json;
import com.eclipsesource.json.JsonObject;
import com.eclipsesource.json.JsonValue;
import dev.netrep.agent.ProjectLoader.Folders;
import dev.netrep.junit.Frameworks;
import dev.netrep.junit.Listener;
import dev.netrep.runtime.Probe;
import java.io.IOException;
import java.net.BindException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.function.BiFunction;

/** Runs the tests of one module: as the build would, with coverage, or again and again in a search. */
final class Session {
    /** How one run of a test in a search ended. The worker knows these by their ordinals. */
    enum Ending { PASSED, FAILED, STARVED, BLOCKED, PORT_TAKEN }

    /** How the holes in static initializers get to be visited in the next run. */
    private enum Freshness {
        /** No such hole is open. */
        NOT_NEEDED,
        /** By new classes, and that run shows which of the next two will do. */
        UNTRIED,
        BY_INITIALIZER,
        BY_LOADER
    }

    private final List<Path> main;
    private final List<Path> tests;
    private final Frameworks frameworks;
    private final Watchdog watchdog = new Watchdog();
    private Coverage coverage;
    private Folders covered;
    private Folders searched;

    /** Null while the classes come unchanged from the class path. */
    private List<Folders> layers;
    private boolean covering;
    private ClassLoader loader = ClassLoader.getSystemClassLoader();
    private StaticState statics = new StaticState(false);
    /** Null until there are layers. */
    private Reinitializer reinitializer;
    private Freshness freshness = Freshness.NOT_NEEDED;
    private int generation;
    /** A test runs after which the static state is put back. */
    private volatile boolean restoring;

    Session(JsonObject request) {
        main = Wire.paths(request, "classes");
        tests = Wire.paths(request, "test_classes");
        frameworks = new Frameworks(Wire.strings(request, "include_tags"), Wire.strings(request, "exclude_tags"));
        Probe.install(this::initializing, this::initialized);
        watchdog.start();
    }

    ClassLoader loader() {
        return loader;
    }

    int generation() {
        return generation;
    }

    /** Loads the project anew, instrumented, with the classes of the overlay folders in front. */
    JsonValue load(JsonObject request) throws IOException {
        if (Manner.IN_PLACE && layers != null) {
            throw new Manner.Spent();
        }
        covering = request.getBoolean("coverage", false);
        if (covering && coverage == null) {
            String trail = Wire.string(request, "trail");
            coverage = new Coverage(trail == null ? null : new Trail(Paths.get(trail)));
        }
        Coverage lines = covering ? coverage : null;
        BiFunction<byte[], Boolean, byte[]> rewrite = (bytes, isTest) -> Instrumenter.instrument(bytes, isTest, lines);
        if (covering && covered == null) {
            covered = new Folders(main, tests, rewrite);
        } else if (!covering && searched == null) {
            searched = new Folders(main, tests, rewrite);
        }
        Folders overlay = new Folders(Wire.paths(request, "overlay"), Collections.emptyList(), rewrite);
        layers = Arrays.asList(overlay, covering ? covered : searched);
        frameworks.keepTimeouts(covering || Manner.KEEPS_TIMEOUTS);
        renew();
        return Json.NULL;
    }

    /** Loads the project anew with every class rewritten by the caller. */
    void load(List<Path> overlay, BiFunction<byte[], Boolean, byte[]> rewrite) {
        covering = false;
        layers = Arrays.asList(new Folders(overlay, Collections.emptyList(), rewrite),
                new Folders(main, tests, rewrite));
        frameworks.keepTimeouts(false);
        renew();
    }

    /** New classes that may serve a single run, as when each candidate needs its own. */
    void renew() {
        renew(false);
    }

    /** Sees to it that the next run passes through the initializers that have open holes. */
    void refresh() {
        if (freshness == Freshness.NOT_NEEDED) {
            freshness = Freshness.UNTRIED;
            renew(false);
        } else if (freshness == Freshness.BY_LOADER) {
            renew(false);
        }
    }

    /** Leaves nothing of the last candidate in the classes. The holes are closed by now. */
    void endRefreshing() {
        try {
            if (freshness != Freshness.BY_INITIALIZER || !reinitializer.repeat()) {
                renew(false);
            }
        } catch (ReflectiveOperationException e) {
            renew(false);
        }
        freshness = Freshness.NOT_NEEDED;
    }

    private void renew(boolean keepsContents) {
        if (freshness == Freshness.BY_INITIALIZER) {
            freshness = Freshness.UNTRIED;
        }
        if (layers != null && !(Manner.IN_PLACE && generation > 0)) {
            ProjectLoader next = new ProjectLoader(layers);
            if (ClassLoader.getSystemClassLoader() instanceof ServingLoader) {
                ((ServingLoader) ClassLoader.getSystemClassLoader()).serve(next::rewritten);
            }
            loader = next;
            statics = new StaticState(keepsContents);
            reinitializer = new Reinitializer(next, statics);
            generation++;
            Probe.takeFailedInitializer();
        }
    }

    private void initializing() {
        reinitializer.beginInitializing();
        if (restoring) {
            statics.beginInitializing();
        }
    }

    private void initialized(String className) {
        try {
            Class<?> type = Class.forName(className, false, loader);
            statics.remember(type);
            reinitializer.endInitializing(type, !Probe.inInitializer());
        } catch (ClassNotFoundException e) {
            throw new IllegalStateException(e);
        }
        if (restoring && !Probe.inInitializer()) {
            statics.endInitializing();
        }
    }

    JsonValue discover(JsonObject request) {
        Thread.currentThread().setContextClassLoader(loader);
        return frameworks.discover(Wire.strings(request, "classes"), loader);
    }

    JsonValue runClass(JsonObject request) throws ClassNotFoundException {
        Thread.currentThread().setContextClassLoader(loader);
        Class<?> type = Class.forName(Wire.string(request, "class"), false, loader);
        frameworks.runClass(type, new HashSet<>(Wire.strings(request, "skip")),
                Wire.string(request, "include"), Wire.string(request, "exclude"), recorder(request));
        Thread.interrupted();
        return Json.NULL;
    }

    JsonValue runTest(JsonObject request) throws ClassNotFoundException {
        Thread.currentThread().setContextClassLoader(loader);
        Manner.runTest(frameworks, Wire.string(request, "id"), loader, recorder(request));
        Thread.interrupted();
        return Json.NULL;
    }

    /** Runs one test with coverage, and returns its {@link Stretches}. */
    JsonValue stretches(JsonObject request) throws ClassNotFoundException {
        if (!covering) {
            return Json.array();
        }
        Stretches stretches = new Stretches(coverage);
        Probe.onAssertion(stretches::end);
        try {
            runTest(request);
        } finally {
            Probe.onAssertion(null);
        }
        stretches.end();
        return stretches.all();
    }

    private Recorder recorder(JsonObject request) {
        return new Recorder(covering ? coverage : null, request.getLong("steps", Long.MAX_VALUE));
    }

    /** Runs one test, and leaves the static state as it was. */
    Ending run(String id, long steps, long millis) {
        Thread.currentThread().setContextClassLoader(loader);
        Tally tally = new Tally();
        Probe.begin(steps);
        watchdog.watch(millis);
        boolean isInitialized = true;
        try {
            if (freshness != Freshness.NOT_NEEDED) {
                reinitializer.beginRun();
            }
            isInitialized = freshness != Freshness.BY_INITIALIZER || reinitializer.repeat();
            if (isInitialized) {
                restoring = true;
                Manner.runTest(frameworks, id, loader, tally);
            }
        } catch (ReflectiveOperationException | RuntimeException | Error e) {
            tally.finished(id, false, e);
        }
        restoring = false;
        boolean blocked = watchdog.release();
        boolean starved = Probe.refuel(Long.MAX_VALUE);
        if (Probe.takeFailedInitializer() || !statics.restore()) {
            renew(true);
        } else if (freshness == Freshness.UNTRIED || freshness == Freshness.BY_INITIALIZER && isInitialized) {
            freshness = reinitializer.canServeNextRun() ? Freshness.BY_INITIALIZER : Freshness.BY_LOADER;
        }
        if (blocked || starved) {
            return blocked ? Ending.BLOCKED : Ending.STARVED;
        }
        if (tally.failure != null) {
            return Recorder.rootCause(tally.failure) instanceof BindException ? Ending.PORT_TAKEN : Ending.FAILED;
        }
        return tally.passed && Probe.exitMessage() == null ? Ending.PASSED : Ending.FAILED;
    }

    private static final class Tally implements Listener {
        private boolean passed;
        private Throwable failure;

        @Override
        public void started(String id) {
            // Test lines count from here, as they do in a baseline.
            Probe.begin(Probe.fuel());
        }

        @Override
        public void finished(String id, boolean skipped, Throwable thrown) {
            passed |= !skipped;
            failure = failure == null ? thrown : failure;
        }
    }
}
