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

/** Remembers the static fields of one loader's classes as initialized, and notices changes. */
final class StaticState {
    private static final int DEPTH = 5;
    private static final int OBJECTS_PER_FIELD = 1000;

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

    private static final class Saved {
        private final Field field;
        private final Object value;
        private final int fingerprint;

        Saved(Field field, Object value, int fingerprint) {
            this.field = field;
            this.value = value;
            this.fingerprint = fingerprint;
        }
    }

    private final List<Saved> saved = new ArrayList<>();
    private int budget;

    /** Called by the thread that is finishing the class's initializer. */
    void remember(Class<?> type) {
        try {
            for (Field field : type.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers()) && !field.isSynthetic() && Reflection.open(field)) {
                    remember(field, field.get(null));
                }
            }
        } catch (IllegalAccessException | RuntimeException | LinkageError e) {
            // A field whose type is missing cannot hold state either.
            return;
        }
    }

    private synchronized void remember(Field field, Object value) throws IllegalAccessException {
        if (!Modifier.isFinal(field.getModifiers()) || value != null && !Values.isValue(value)) {
            saved.add(new Saved(field, value, fingerprint(value)));
        }
    }

    /** Puts reassigned fields back. Returns false if an object that they held was itself changed. */
    synchronized boolean restore() {
        try {
            for (int i = 0; i < saved.size(); i++) {
                Saved entry = saved.get(i);
                if (fingerprint(entry.value) != entry.fingerprint) {
                    return false;
                }
                if (!Modifier.isFinal(entry.field.getModifiers())) {
                    entry.field.set(null, entry.value);
                }
            }
            return true;
        } catch (IllegalAccessException | RuntimeException | LinkageError e) {
            return false;
        }
    }

    private int fingerprint(Object value) throws IllegalAccessException {
        budget = OBJECTS_PER_FIELD;
        return fingerprint(value, DEPTH);
    }

    private int fingerprint(Object value, int depth) throws IllegalAccessException {
        if (value == null || Values.isValue(value) || depth == 0 || --budget < 0) {
            return Values.hash(value);
        }
        Class<?> type = value.getClass();
        if (value instanceof Object[]) {
            return fingerprint(Arrays.asList((Object[]) value), depth);
        }
        if (type.isArray()) {
            return Arrays.deepHashCode(new Object[] {value});
        }
        if (type.getClassLoader() == null) {
            return fingerprintOfJdkObject(value, depth);
        }
        int hash = System.identityHashCode(value);
        for (Field field : INSTANCE_FIELDS.get(type)) {
            hash = hash * 31 + fingerprint(field.get(value), depth - 1);
        }
        return hash;
    }

    private int fingerprintOfJdkObject(Object value, int depth) throws IllegalAccessException {
        if (value instanceof Map) {
            Map<?, ?> map = (Map<?, ?>) value;
            return fingerprint(map.keySet(), depth) * 31 + fingerprint(map.values(), depth);
        }
        if (value instanceof Collection) {
            Collection<?> items = (Collection<?>) value;
            int hash = items.size();
            for (Object item : items) {
                if (--budget < 0) {
                    break;
                }
                hash = hash * 31 + fingerprint(item, depth - 1);
            }
            return hash;
        }
        if (value instanceof AtomicReference) {
            return fingerprint(((AtomicReference<?>) value).get(), depth - 1);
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
}
