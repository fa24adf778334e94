package dev.netrep.agent;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** What all the objects behind one held at one time, to be put back into the same objects. */
final class Contents {
    /** So many objects and elements are kept, as a part alone could not be put back consistently. */
    private static final int MOST_ITEMS = 200_000;

    private interface Step {
        void putBack() throws IllegalAccessException;
    }

    private final List<Step> steps = new ArrayList<>();
    /** These come after the others and innermost first, as a collection may hash its elements. */
    private final Deque<Step> refills = new ArrayDeque<>();
    private final Deque<Object> waiting = new ArrayDeque<>();
    private Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private int budget = MOST_ITEMS;

    private Contents() { }

    /** Returns null if there is too much to keep. */
    static Contents behind(Object root) throws IllegalAccessException {
        Contents contents = new Contents();
        if (root != null) {
            contents.seen.add(root);
            contents.keep(root);
        }
        while (contents.budget >= 0 && !contents.waiting.isEmpty()) {
            contents.keep(contents.waiting.remove());
        }
        // Only the walk needs it, and the contents live as long as the classes.
        contents.seen = Collections.emptySet();
        return contents.budget < 0 ? null : contents;
    }

    private void keep(Object object) throws IllegalAccessException {
        Class<?> type = object.getClass();
        if (type.isArray()) {
            keepArray(object);
        } else if (type.getClassLoader() != null) {
            for (Field field : Fingerprint.fieldsOf(type)) {
                keepField(object, field, field.get(object));
            }
        } else if (object instanceof Map) {
            keepMap((Map<?, ?>) object);
        } else if (object instanceof Collection) {
            keepCollection((Collection<?>) object);
        } else if (object instanceof AtomicReference) {
            keepReference((AtomicReference<?>) object);
        } else {
            keepSimple(object);
        }
    }

    private void meet(Object object) {
        budget--;
        // An enum's constant is a static field itself, and is kept as that.
        if (object != null && !Values.isValue(object) && !(object instanceof Enum) && seen.add(object)) {
            waiting.add(object);
        }
    }

    private void keepField(Object object, Field field, Object value) {
        meet(value);
        steps.add(() -> {
            if (!Values.same(field.get(object), value)) {
                field.set(object, value);
            }
        });
    }

    private void keepArray(Object array) {
        int length = Array.getLength(array);
        if (array instanceof Object[] && length <= budget) {
            Arrays.asList((Object[]) array).forEach(this::meet);
        } else {
            budget -= length;
        }
        if (budget < 0) {
            return;
        }
        Object copy = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, 0, copy, 0, length);
        steps.add(() -> System.arraycopy(copy, 0, array, 0, length));
    }

    private <K, V> void keepMap(Map<K, V> map) {
        List<K> keys = new ArrayList<>(map.keySet());
        List<V> values = new ArrayList<>(map.values());
        keys.forEach(this::meet);
        values.forEach(this::meet);
        refills.push(() -> {
            if (!holds(map.keySet(), keys) || !holds(map.values(), values)) {
                map.clear();
                for (int i = 0; i < keys.size(); i++) {
                    map.put(keys.get(i), values.get(i));
                }
            }
        });
    }

    private <T> void keepCollection(Collection<T> collection) {
        List<T> items = new ArrayList<>(collection);
        items.forEach(this::meet);
        refills.push(() -> {
            if (!holds(collection, items)) {
                collection.clear();
                collection.addAll(items);
            }
        });
    }

    private <T> void keepReference(AtomicReference<T> reference) {
        T value = reference.get();
        meet(value);
        steps.add(() -> reference.set(value));
    }

    /** Keeps a counter, a flag or a text of the JDK. Any other object stays as it is. */
    private void keepSimple(Object object) {
        if (object instanceof AtomicInteger) {
            int value = ((AtomicInteger) object).get();
            steps.add(() -> ((AtomicInteger) object).set(value));
        } else if (object instanceof AtomicLong) {
            long value = ((AtomicLong) object).get();
            steps.add(() -> ((AtomicLong) object).set(value));
        } else if (object instanceof AtomicBoolean) {
            boolean value = ((AtomicBoolean) object).get();
            steps.add(() -> ((AtomicBoolean) object).set(value));
        } else if (object instanceof StringBuilder) {
            String value = object.toString();
            steps.add(() -> ((StringBuilder) object).replace(0, Integer.MAX_VALUE, value));
        }
    }

    void putBack() throws IllegalAccessException {
        for (Step step : steps) {
            step.putBack();
        }
        for (Step refill : refills) {
            refill.putBack();
        }
    }

    private static boolean holds(Collection<?> collection, List<?> items) {
        Iterator<?> present = collection.iterator();
        return collection.size() == items.size()
                && items.stream().allMatch(item -> Values.same(present.next(), item));
    }
}
