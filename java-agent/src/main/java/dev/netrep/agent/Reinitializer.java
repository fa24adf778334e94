package dev.netrep.agent;

import dev.netrep.runtime.Hole;
import dev.netrep.runtime.Probe;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;

/**
 * Tries candidates in a static initializer by running just that again, which spares loading all classes anew.
 *
 * <p>That comes to the same if no other initializer visits an open hole or uses its class, and it
 * changes no other class. One run in new classes shows whether this is so. It serves one loader.
 */
final class Reinitializer {
    private final ProjectLoader loader;
    private final StaticState statics;
    private final List<String> initialized = new ArrayList<>();
    /** How many of those are known not to use the class. */
    private int cleared;
    /** How many initializers have visited holes in this run. */
    private int visitors;
    private long visitsAtInitializer;
    /** The class in whose initializer holes were last visited, and how often. */
    private Class<?> type;
    private long visits;
    private boolean isRehearsed;

    Reinitializer(ProjectLoader loader, StaticState statics) {
        this.loader = loader;
        this.statics = statics;
    }

    void beginRun() {
        visitors = 0;
    }

    /** Called when an initializer begins that no other has led to. */
    synchronized void beginInitializing() {
        visitsAtInitializer = Hole.visits();
    }

    synchronized void endInitializing(Class<?> done, boolean isOutermost) {
        if (done != type) {
            initialized.add(done.getName());
        }
        if (isOutermost && Hole.visits() > visitsAtInitializer) {
            isRehearsed &= done == type;
            type = done;
            visitors++;
            visits = Hole.visits() - visitsAtInitializer;
        }
    }

    /** Call it after a run, with the state put back. If it returns false, the classes are of no more use. */
    boolean canServeNextRun() {
        if (visitors != 1) {
            return false;
        }
        try {
            if (!isRehearsed) {
                long wanted = visits;
                visits = 0;
                // There are fewer visits if some were in the initializer of a class that it only set off.
                isRehearsed = repeat() && visits == wanted && statics.isAsKept();
            }
            return isRehearsed && !isUsedByOthers();
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            return false;
        }
    }

    private synchronized boolean isUsedByOthers() throws IOException {
        Uses uses = new Uses(loader, type);
        for (; cleared < initialized.size(); cleared++) {
            String other = initialized.get(cleared);
            if (!other.equals(type.getName()) && uses.leadsFrom(other)) {
                return true;
            }
        }
        return false;
    }

    /** Returns false if the initializer throws. Unlike the real one, that leaves the class usable. */
    boolean repeat() throws ReflectiveOperationException {
        statics.forget(type);
        try {
            Repeatable.repeat(type);
            return true;
        } catch (InvocationTargetException e) {
            Probe.leaveInitializer();
            return false;
        }
    }
}
