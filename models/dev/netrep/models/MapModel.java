package dev.netrep.models;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A map of any size: its entries in the order of their insertion, with a gap for each that was
 * removed. There are no buckets; the hashes only give the order in which the real map iterates.
 */
@Model(of = "java.util.HashMap", replaces = true)
class MapModel extends AbstractMap<Object, Object> {
    private static final int DEFAULT_CAPACITY = 16;

    private final Node[] nodes = new Node[Integer.MAX_VALUE];
    private final int[] hashes = new int[Integer.MAX_VALUE];
    /** The order of the entries that share a bucket. */
    private final int[] ranks = new int[Integer.MAX_VALUE];
    private boolean prepending;
    private int used;
    private int count;
    private int changes;
    private int capacity = DEFAULT_CAPACITY;

    MapModel() {
    }

    MapModel(int wanted) {
        if (wanted < 0) {
            throw new IllegalArgumentException();
        }
        capacity = 1;
        while (capacity < wanted) {
            capacity *= 2;
        }
    }

    MapModel(Map<?, ?> source) {
        this(source.isEmpty() ? DEFAULT_CAPACITY : source.size() * 4 / 3 + 1);
        putAll(source);
    }

    int hash(Object key) {
        int hash = key == null ? 0 : key.hashCode();
        return hash ^ hash >>> Short.SIZE;
    }

    boolean matches(Object key, Object stored) {
        return Objects.equals(key, stored);
    }

    /** Whether the real table doubles at this size. */
    boolean outgrows(int size, int buckets) {
        return size * 4 > buckets * 3;
    }

    boolean failsFast() {
        return true;
    }

    /** The index that iteration visits after another, gaps included. Both ends are -1. */
    int following(int index) {
        return Solver.nextInOrder(hashes, ranks, used, capacity - 1, index);
    }

    final int slots() {
        return used;
    }

    final Node node(int index) {
        return nodes[index];
    }

    private int find(Object key, int hash) {
        int index = Solver.nextCandidate(hashes, 0, used, hash);
        while (index >= 0) {
            Node node = nodes[index];
            if (index < used && node != null && Solver.hashFits(hashes[index], hash, key) && matches(key, node.key)) {
                return index;
            }
            index = Solver.nextCandidate(hashes, index + 1, used, hash);
        }
        return -1;
    }

    @Override
    public int size() {
        return count;
    }

    @Override
    public boolean containsKey(Object key) {
        return find(key, hash(key)) >= 0;
    }

    @Override
    public Object get(Object key) {
        int index = find(key, hash(key));
        return index < 0 ? null : nodes[index].value;
    }

    @Override
    public Object put(Object key, Object value) {
        int hash = hash(key);
        int index = find(key, hash);
        if (index >= 0) {
            return nodes[index].setValue(value);
        }
        nodes[used] = new Node(key, value);
        ranks[used] = prepending ? -used : used;
        hashes[used++] = hash;
        changes++;
        if (outgrows(++count, capacity) && !prepending) {
            capacity *= 2;
        }
        return null;
    }

    /** The real methods that compute a value grow the table first, and put new entries in front. */
    Object computing(Supplier<Object> computation) {
        if (outgrows(count, capacity)) {
            capacity *= 2;
        }
        prepending = true;
        try {
            return computation.get();
        } finally {
            prepending = false;
        }
    }

    @Override
    public Object computeIfAbsent(Object key, Function<Object, ?> function) {
        return computing(() -> super.computeIfAbsent(key, function));
    }

    @Override
    public Object compute(Object key, BiFunction<Object, Object, ?> function) {
        return computing(() -> super.compute(key, function));
    }

    @Override
    public Object merge(Object key, Object value, BiFunction<Object, Object, ?> function) {
        return computing(() -> super.merge(key, value, function));
    }

    @Override
    public Object remove(Object key) {
        int index = find(key, hash(key));
        return index < 0 ? null : take(index);
    }

    private Object take(int index) {
        Object old = nodes[index].value;
        nodes[index] = null;
        count--;
        changes++;
        return old;
    }

    @Override
    public void clear() {
        used = 0;
        count = 0;
        changes++;
    }

    @Override
    public Set<Entry<Object, Object>> entrySet() {
        return new AbstractSet<>() {
            @Override
            public int size() {
                return count;
            }

            @Override
            public Iterator<Entry<Object, Object>> iterator() {
                return new Cursor<>() {
                    @Override
                    public Entry<Object, Object> next() {
                        return advance();
                    }
                };
            }
        };
    }

    @Override
    public Set<Object> keySet() {
        return new AbstractSet<>() {
            @Override
            public int size() {
                return count;
            }

            @Override
            public boolean contains(Object key) {
                return containsKey(key);
            }

            @Override
            public boolean remove(Object key) {
                int before = count;
                MapModel.this.remove(key);
                return count != before;
            }

            @Override
            public Iterator<Object> iterator() {
                return new Cursor<>() {
                    @Override
                    public Object next() {
                        return advance().key;
                    }
                };
            }
        };
    }

    static final class Node implements Entry<Object, Object> {
        private final Object key;
        private Object value;

        Node(Object key, Object value) {
            this.key = key;
            this.value = value;
        }

        @Override
        public Object getKey() {
            return key;
        }

        @Override
        public Object getValue() {
            return value;
        }

        @Override
        public Object setValue(Object next) {
            Object old = value;
            value = next;
            return old;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Entry<?, ?> entry
                    && Objects.equals(key, entry.getKey()) && Objects.equals(value, entry.getValue());
        }

        @Override
        public int hashCode() {
            return Objects.hashCode(key) ^ Objects.hashCode(value);
        }
    }

    private abstract class Cursor<T> implements Iterator<T> {
        private int current = -1;
        private int ahead = skipGaps(-1);
        private int expected = changes;

        private int skipGaps(int from) {
            int index = following(from);
            while (index >= 0 && nodes[index] == null) {
                index = following(index);
            }
            return index;
        }

        @Override
        public boolean hasNext() {
            return ahead >= 0;
        }

        Node advance() {
            if (expected != changes && failsFast()) {
                throw new ConcurrentModificationException();
            }
            if (ahead < 0) {
                throw new NoSuchElementException();
            }
            if (nodes[ahead] == null) {
                throw Solver.unsupported();
            }
            current = ahead;
            ahead = skipGaps(current);
            return nodes[current];
        }

        @Override
        public void remove() {
            if (current < 0) {
                throw new IllegalStateException();
            }
            if (nodes[current] != null) {
                take(current);
            }
            current = -1;
            expected = changes;
        }
    }

    /** Iterates in the order of insertion. */
    @Model(of = "java.util.LinkedHashMap", replaces = true)
    static class LinkedModel extends MapModel {
        LinkedModel() {
        }

        LinkedModel(int wanted) {
            super(wanted);
        }

        LinkedModel(Map<?, ?> source) {
            super(source);
        }

        @Override
        int following(int index) {
            return index + 1 < slots() ? index + 1 : -1;
        }
    }

    /** Refuses null, and may change while it is iterated. */
    @Model(of = "java.util.concurrent.ConcurrentHashMap", replaces = true)
    static class ConcurrentModel extends MapModel {
        ConcurrentModel() {
        }

        ConcurrentModel(int wanted) {
            super(wanted * 4 / 3 + 1);
        }

        ConcurrentModel(Map<?, ?> source) {
            putAll(source);
        }

        static Object newKeySet() {
            return java.util.Collections.newSetFromMap(new java.util.concurrent.ConcurrentHashMap<>());
        }

        @Override
        int hash(Object key) {
            return super.hash(Objects.requireNonNull(key));
        }

        @Override
        boolean outgrows(int size, int buckets) {
            return size * 4 >= buckets * 3;
        }

        @Override
        boolean failsFast() {
            return false;
        }

        @Override
        Object computing(Supplier<Object> computation) {
            return computation.get();
        }

        @Override
        public Object put(Object key, Object value) {
            return super.put(key, Objects.requireNonNull(value));
        }
    }
}
