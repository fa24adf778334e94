package dev.netrep.models;

import java.util.AbstractList;
import java.util.Collection;
import java.util.Comparator;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;

/** A list of any size: an endless array, which the encoder stores sparsely, and a count. */
@Model(of = {"java.util.ArrayList", "java.util.LinkedList"}, replaces = true)
class ListModel extends AbstractList<Object> {
    private final Object[] items = new Object[Integer.MAX_VALUE];
    private int count;

    ListModel() {
    }

    ListModel(int capacity) {
        if (capacity < 0) {
            throw new IllegalArgumentException();
        }
    }

    ListModel(Collection<?> source) {
        for (Object item : source) {
            items[count++] = item;
        }
    }

    private static void check(int index, int bound) {
        if (index < 0 || index >= bound) {
            throw new IndexOutOfBoundsException();
        }
    }

    @Override
    public int size() {
        return count;
    }

    @Override
    public Object get(int index) {
        check(index, count);
        return items[index];
    }

    @Override
    public Object set(int index, Object item) {
        check(index, count);
        Object old = items[index];
        items[index] = item;
        return old;
    }

    @Override
    public boolean add(Object item) {
        items[count++] = item;
        modCount++;
        return true;
    }

    @Override
    public void add(int index, Object item) {
        check(index, count + 1);
        System.arraycopy(items, index, items, index + 1, count - index);
        items[index] = item;
        count++;
        modCount++;
    }

    @Override
    public boolean addAll(Collection<?> source) {
        Object[] added = source.toArray();
        System.arraycopy(added, 0, items, count, added.length);
        count += added.length;
        modCount++;
        return added.length > 0;
    }

    @Override
    public Object remove(int index) {
        check(index, count);
        return take(index);
    }

    private Object take(int index) {
        Object old = items[index];
        count--;
        System.arraycopy(items, index + 1, items, index, count - index);
        modCount++;
        return old;
    }

    @Override
    public boolean remove(Object item) {
        int index = indexOf(item);
        if (index >= 0) {
            take(index);
        }
        return index >= 0;
    }

    @Override
    public int indexOf(Object item) {
        for (int i = 0; i < count; i++) {
            if (item == null ? items[i] == null : item.equals(items[i])) {
                return i;
            }
        }
        return -1;
    }

    @Override
    public boolean contains(Object item) {
        return indexOf(item) >= 0;
    }

    @Override
    public void clear() {
        count = 0;
        modCount++;
    }

    @Override
    public Object[] toArray() {
        Object[] copy = new Object[count];
        System.arraycopy(items, 0, copy, 0, count);
        return copy;
    }

    @Override
    public <T> T[] toArray(T[] target) {
        T[] copy = target.length < count ? Solver.newArrayLike(target, count) : target;
        System.arraycopy(items, 0, copy, 0, count);
        if (copy.length > count) {
            copy[count] = null;
        }
        return copy;
    }

    /** A stable sort, which gives what every stable sort does if the order is consistent. */
    @Override
    public void sort(Comparator<? super Object> order) {
        for (int i = 1; i < count; i++) {
            Object item = items[i];
            int place = i;
            while (place > 0 && SortedMapModel.compare(order, item, items[place - 1]) < 0) {
                items[place] = items[place - 1];
                place--;
            }
            items[place] = item;
        }
    }

    @Override
    public Iterator<Object> iterator() {
        return new Cursor();
    }

    @Override
    public java.util.Spliterator<Object> spliterator() {
        return java.util.Spliterators.spliterator(this, java.util.Spliterator.ORDERED);
    }

    public void addFirst(Object item) {
        add(0, item);
    }

    public void addLast(Object item) {
        add(item);
    }

    public void push(Object item) {
        addFirst(item);
    }

    public boolean offer(Object item) {
        return add(item);
    }

    public boolean addIfAbsent(Object item) {
        return !contains(item) && add(item);
    }

    public Object getFirst() {
        return items[end(0)];
    }

    public Object getLast() {
        return items[end(count - 1)];
    }

    public Object removeFirst() {
        return take(end(0));
    }

    public Object removeLast() {
        return take(end(count - 1));
    }

    public Object remove() {
        return removeFirst();
    }

    public Object pop() {
        return removeFirst();
    }

    public Object peek() {
        return count == 0 ? null : items[0];
    }

    public Object poll() {
        return count == 0 ? null : take(0);
    }

    public Object peekFirst() {
        return peek();
    }

    public Object pollFirst() {
        return poll();
    }

    private int end(int index) {
        if (count == 0) {
            throw new NoSuchElementException();
        }
        return index;
    }

    private final class Cursor implements Iterator<Object> {
        private int next;
        private boolean removable;
        private int expected = modCount;

        @Override
        public boolean hasNext() {
            return next != count;
        }

        @Override
        public Object next() {
            if (expected != modCount) {
                throw new ConcurrentModificationException();
            }
            if (next >= count) {
                throw new NoSuchElementException();
            }
            removable = true;
            return items[next++];
        }

        @Override
        public void remove() {
            if (!removable) {
                throw new IllegalStateException();
            }
            removable = false;
            take(--next);
            expected = modCount;
        }
    }

    /** Queues that refuse null, and compare by identity. */
    @Model(replaces = true, of = {
        "java.util.ArrayDeque", "java.util.concurrent.ConcurrentLinkedQueue",
        "java.util.concurrent.LinkedBlockingQueue",
    })
    static class QueueModel extends ListModel {
        QueueModel() {
        }

        QueueModel(Collection<?> source) {
            super(source);
        }

        @Override
        public boolean add(Object item) {
            return super.add(Objects.requireNonNull(item));
        }

        @Override
        public void addFirst(Object item) {
            super.add(0, Objects.requireNonNull(item));
        }

        @Override
        public boolean equals(Object other) {
            return this == other;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(this);
        }
    }

    /** A list whose iterators see it as it was. */
    @Model(of = "java.util.concurrent.CopyOnWriteArrayList", replaces = true)
    static class CopyOnWriteModel extends ListModel {
        CopyOnWriteModel() {
        }

        CopyOnWriteModel(Collection<?> source) {
            super(source);
        }

        @Override
        public Iterator<Object> iterator() {
            return java.util.Arrays.asList(toArray()).iterator();
        }
    }
}
