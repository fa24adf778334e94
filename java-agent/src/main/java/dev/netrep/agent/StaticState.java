package dev.netrep.agent;

import dev.netrep.runtime.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** Remembers the static fields of one loader's classes as initialized, and puts them back after a run. */
final class StaticState {
    private final class Saved {
        private final Field field;
        private Object value;
        /** Null unless contents are kept, and these are not too many. */
        private Contents contents;
        private int fingerprint;
        /** The field's value and that fingerprint when the initializers began that are running. */
        private Object valueBefore;
        private int before;

        Saved(Field field, Object value) throws IllegalAccessException {
            this.field = field;
            this.value = value;
            keep();
        }

        void keep() throws IllegalAccessException {
            contents = keepsContents ? Contents.behind(value) : null;
            fingerprint = Fingerprint.of(value);
            valueBefore = value;
            before = fingerprint;
        }

        boolean putBack() throws IllegalAccessException {
            if (contents == null) {
                return false;
            }
            contents.putBack();
            return isAsKept();
        }

        boolean isAsKept() throws IllegalAccessException {
            return Fingerprint.of(value) == fingerprint;
        }
    }

    private final List<Saved> saved = new ArrayList<>();
    /** A test and an initializer have changed the same object, so that neither can be undone alone. */
    private boolean tangled;
    private final boolean keepsContents;

    /** To keep the contents of objects slows down each class's initializer, so it pays only once they have changed. */
    StaticState(boolean keepsContents) {
        this.keepsContents = keepsContents;
    }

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
            saved.add(new Saved(field, value));
        }
    }

    /** For a class whose initializer is about to run again. */
    synchronized void forget(Class<?> type) {
        saved.removeIf(entry -> entry.field.getDeclaringClass() == type);
    }

    /** Whether there is nothing to put back. */
    synchronized boolean isAsKept() throws IllegalAccessException {
        for (Saved entry : saved) {
            if (!entry.isAsKept() || !Values.same(entry.field.get(null), entry.value)) {
                return false;
            }
        }
        return true;
    }

    /** Called when an initializer begins that no other has led to. */
    synchronized void beginInitializing() {
        try {
            for (int i = 0; i < saved.size(); i++) {
                Saved entry = saved.get(i);
                entry.valueBefore = entry.field.get(null);
                if (keepsContents) {
                    entry.before = Fingerprint.of(entry.value);
                }
            }
        } catch (IllegalAccessException | RuntimeException | LinkageError e) {
            tangled = true;
        }
    }

    /** What initializers assign or add to other classes, such as to a registry, must stay: they will not run again. */
    synchronized void endInitializing() {
        try {
            for (int i = 0; i < saved.size(); i++) {
                Saved entry = saved.get(i);
                Object now = entry.field.get(null);
                if (!Values.same(now, entry.valueBefore)) {
                    tangled |= !Values.same(entry.valueBefore, entry.value);
                    entry.value = now;
                    entry.keep();
                } else if (keepsContents && Fingerprint.of(entry.value) != entry.before) {
                    tangled |= entry.before != entry.fingerprint;
                    entry.keep();
                }
            }
        } catch (IllegalAccessException | RuntimeException | LinkageError e) {
            tangled = true;
        }
    }

    /** Returns false if only new classes can give the state as it was. */
    synchronized boolean restore() {
        try {
            for (int i = 0; i < saved.size() && !tangled; i++) {
                Saved entry = saved.get(i);
                if (!entry.isAsKept() && !entry.putBack()) {
                    return false;
                }
                if (!Modifier.isFinal(entry.field.getModifiers())) {
                    entry.field.set(null, entry.value);
                }
            }
            return !tangled;
        } catch (IllegalAccessException | RuntimeException | LinkageError e) {
            return false;
        }
    }
}
