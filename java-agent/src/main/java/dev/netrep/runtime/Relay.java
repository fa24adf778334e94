package dev.netrep.runtime;

import java.util.function.ObjIntConsumer;

/**
 * Stands in for {@link Probe} where a test runner defines all classes anew, NetRep's among them. Each copy
 * passes its calls on to the one on the class path, through a type of the JDK that all of them share.
 */
public final class Relay {
    private static final ObjIntConsumer<String> TARGET = findTarget();

    private Relay() {
    }

    @SuppressWarnings("unchecked")
    private static ObjIntConsumer<String> findTarget() {
        try {
            Class<?> original = Class.forName(Relay.class.getName(), true, ClassLoader.getSystemClassLoader());
            return original == Relay.class
                    ? Relay::dispatch
                    : (ObjIntConsumer<String>) original.getMethod("target").invoke(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    public static ObjIntConsumer<String> target() {
        return TARGET;
    }

    private static void dispatch(String probe, int number) {
        switch (probe) {
            case "step":
                Probe.step();
                break;
            case "line":
                Probe.line(number);
                break;
            case "testLine":
                Probe.testLine();
                break;
            case "enterTestMethod":
                Probe.enterTestMethod();
                break;
            case "enterInitializer":
                Probe.enterInitializer();
                break;
            case "leaveInitializer":
                Probe.leaveInitializer();
                break;
            default:
                Probe.exit(number);
        }
    }

    public static void step() {
        TARGET.accept("step", 0);
    }

    public static void line(int id) {
        TARGET.accept("line", id);
    }

    public static void testLine() {
        TARGET.accept("testLine", 0);
    }

    public static void enterTestMethod() {
        TARGET.accept("enterTestMethod", 0);
    }

    public static void enterInitializer() {
        TARGET.accept("enterInitializer", 0);
    }

    /** No static state is noted, as each candidate gets new classes. */
    public static void leaveInitializer(String className) {
        TARGET.accept("leaveInitializer", 0);
    }

    public static void exit(int status) {
        TARGET.accept("exit", status);
    }

    public static void exit(Runtime runtime, int status) {
        exit(status);
    }
}
