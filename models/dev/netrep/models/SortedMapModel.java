package dev.netrep.models;

import java.util.Comparator;
import java.util.Map;
import java.util.NoSuchElementException;

/** A map whose keys match, and come, by their order. */
@Model(of = "java.util.TreeMap", replaces = true)
class SortedMapModel extends MapModel {
    private final Comparator<?> order;

    SortedMapModel() {
        order = null;
    }

    SortedMapModel(Comparator<?> order) {
        this.order = order;
    }

    SortedMapModel(Map<?, ?> source) {
        order = null;
        putAll(source);
    }

    /** A null {@code order} is the natural one. */
    @SuppressWarnings("unchecked")
    static int compare(Comparator<?> order, Object a, Object b) {
        return order == null ? ((Comparable<Object>) a).compareTo(b) : ((Comparator<Object>) order).compare(a, b);
    }

    @Override
    int hash(Object key) {
        if (key == null && order == null) {
            throw new NullPointerException();
        }
        return 0;
    }

    @Override
    boolean matches(Object key, Object stored) {
        return compare(order, key, stored) == 0;
    }

    @Override
    int following(int index) {
        Node previous = index < 0 ? null : node(index);
        int best = -1;
        for (int i = 0; i < slots(); i++) {
            Node node = node(i);
            if (node != null && (previous == null || compare(order, node.getKey(), previous.getKey()) > 0)
                    && (best < 0 || compare(order, node.getKey(), node(best).getKey()) < 0)) {
                best = i;
            }
        }
        return best;
    }

    public Object firstKey() {
        if (isEmpty()) {
            throw new NoSuchElementException();
        }
        return node(following(-1)).getKey();
    }
}
