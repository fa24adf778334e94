package dev.netrep.agent;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** What some objects held at one time, to be put back into the same objects. */
final class Contents {
    private static final int LONGEST_ARRAY = 4096;

    private interface Step {
        void putBack() throws IllegalAccessException;
    }

    private final List<Step> steps = new ArrayList<>();
    private boolean whole = true;

    /** Notes that there is more behind the objects than was kept. */
    void cutShort() {
        whole = false;
    }

    void keepField(Object object, Field field, Object value) {
        steps.add(() -> {
            if (!Values.same(field.get(object), value)) {
                field.set(object, value);
            }
        });
    }

    void keepArray(Object array) {
        int length = Array.getLength(array);
        if (length > LONGEST_ARRAY) {
            cutShort();
            return;
        }
        Object copy = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, 0, copy, 0, length);
        steps.add(() -> System.arraycopy(copy, 0, array, 0, length));
    }

    <K, V> void keepMap(Map<K, V> map) {
        if (!whole) {
            return;
        }
        List<K> keys = new ArrayList<>(map.keySet());
        List<V> values = new ArrayList<>(map.values());
        steps.add(() -> {
            if (!holds(map.keySet(), keys) || !holds(map.values(), values)) {
                map.clear();
                for (int i = 0; i < keys.size(); i++) {
                    map.put(keys.get(i), values.get(i));
                }
            }
        });
    }

    <T> void keepCollection(Collection<T> collection) {
        if (!whole) {
            return;
        }
        List<T> items = new ArrayList<>(collection);
        steps.add(() -> {
            if (!holds(collection, items)) {
                collection.clear();
                collection.addAll(items);
            }
        });
    }

    <T> void keepReference(AtomicReference<T> reference) {
        T value = reference.get();
        steps.add(() -> reference.set(value));
    }

    /** Keeps a counter, a flag or a text of the JDK. Any other object stays as it is. */
    void keepSimple(Object object) {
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

    /** Goes in the order of keeping, so keep an element before the collection that hashes it. */
    boolean putBack() throws IllegalAccessException {
        for (int i = 0; whole && i < steps.size(); i++) {
            steps.get(i).putBack();
        }
        return whole;
    }

    private static boolean holds(Collection<?> collection, List<?> items) {
        Iterator<?> present = collection.iterator();
        return collection.size() == items.size()
                && items.stream().allMatch(item -> Values.same(present.next(), item));
    }
}
