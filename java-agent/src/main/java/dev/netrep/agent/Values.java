package dev.netrep.agent;

/** Tells the worker which objects a test cannot tell apart. */
public final class Values {
    private Values() {
    }

    public static boolean same(Object a, Object b) {
        return a == b || a != null && isValue(a) && a.equals(b);
    }

    /** Equal for objects that are the {@link #same}. */
    public static int hash(Object object) {
        return object != null && isValue(object) ? object.hashCode() : System.identityHashCode(object);
    }

    /** Shows a value without running any of the project's code. */
    public static String show(Object object) {
        if (object instanceof String) {
            String text = (String) object;
            return '"' + (text.length() > 40 ? text.substring(0, 40) + "..." : text) + '"';
        }
        if (object instanceof Enum) {
            return ((Enum<?>) object).name();
        }
        return object == null || isValue(object)
                ? String.valueOf(object)
                : "an instance of " + object.getClass().getSimpleName();
    }

    static boolean isValue(Object object) {
        return object instanceof String || object instanceof Integer || object instanceof Long
                || object instanceof Short || object instanceof Byte || object instanceof Boolean
                || object instanceof Character || object instanceof Double || object instanceof Float;
    }
}
