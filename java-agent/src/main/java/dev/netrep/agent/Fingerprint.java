package dev.netrep.agent;

import dev.netrep.runtime.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/** A hash of what is behind an object, as far as a bounded walk gets. */
final class Fingerprint {
    private static final int DEPTH = 5;
    private static final int MOST_OBJECTS = 1000;

    private static final ClassValue<Field[]> INSTANCE_FIELDS = new ClassValue<Field[]>() {
        @Override
        protected Field[] computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            for (Class<?> c = type; c.getClassLoader() instanceof ProjectLoader; c = c.getSuperclass()) {
                for (Field field : c.getDeclaredFields()) {
                    if (!Modifier.isStatic(field.getModifiers()) && Reflection.open(field)) {
                        fields.add(field);
                    }
                }
            }
            return fields.toArray(new Field[0]);
        }
    };

    private int budget = MOST_OBJECTS;

    private Fingerprint() { }

    static int of(Object value) throws IllegalAccessException {
        return new Fingerprint().walk(value, DEPTH);
    }

    /** The instance fields that the project's classes give to objects of a type. */
    static Field[] fieldsOf(Class<?> type) {
        return INSTANCE_FIELDS.get(type);
    }

    private int walk(Object value, int depth) throws IllegalAccessException {
        // An enum's constant is a static field itself, and has a walk of its own.
        if (value == null || Values.isValue(value) || value instanceof Enum && depth < DEPTH) {
            return Values.hash(value);
        }
        if (depth == 0 || isSpent()) {
            return Values.hash(value);
        }
        Class<?> type = value.getClass();
        if (type.isArray()) {
            return value instanceof Object[]
                    ? elements(Arrays.asList((Object[]) value), depth)
                    : Arrays.deepHashCode(new Object[] {value});
        }
        if (type.getClassLoader() == null) {
            return ofJdkObject(value, depth);
        }
        int hash = System.identityHashCode(value);
        for (Field field : fieldsOf(type)) {
            hash = hash * 31 + walk(field.get(value), depth - 1);
        }
        return hash;
    }

    private int elements(Collection<?> items, int depth) throws IllegalAccessException {
        int hash = items.size();
        for (Object item : items) {
            if (isSpent()) {
                break;
            }
            hash = hash * 31 + walk(item, depth - 1);
        }
        return hash;
    }

    private int ofJdkObject(Object value, int depth) throws IllegalAccessException {
        if (value instanceof Map) {
            Map<?, ?> map = (Map<?, ?>) value;
            return elements(map.keySet(), depth) * 31 + elements(map.values(), depth);
        }
        if (value instanceof Collection) {
            return elements((Collection<?>) value, depth);
        }
        if (value instanceof AtomicReference) {
            return walk(((AtomicReference<?>) value).get(), depth - 1);
        }
        if (value instanceof Number) {
            return Long.hashCode(((Number) value).longValue());
        }
        if (value instanceof CharSequence || value instanceof AtomicBoolean) {
            return value.toString().hashCode();
        }
        if (value instanceof java.util.BitSet || value instanceof java.nio.Buffer) {
            return value.hashCode();
        }
        return System.identityHashCode(value);
    }

    private boolean isSpent() {
        return --budget < 0;
    }
}
