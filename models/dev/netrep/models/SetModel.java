package dev.netrep.models;

import java.util.AbstractSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;

/** A set of any size: the keys of a map. */
@Model(of = "java.util.HashSet", replaces = true)
class SetModel extends AbstractSet<Object> {
    private static final int DEFAULT_CAPACITY = 16;

    private final MapModel map;

    SetModel() {
        this(new MapModel(), true);
    }

    SetModel(int wanted) {
        this(new MapModel(wanted), true);
    }

    SetModel(Collection<?> source) {
        this(Math.max(source.size() * 4 / 3 + 1, DEFAULT_CAPACITY));
        addAll(source);
    }

    /** The flag keeps it from standing for a real constructor. */
    SetModel(MapModel map, boolean internal) {
        this.map = map;
    }

    @Override
    public int size() {
        return map.size();
    }

    @Override
    public boolean contains(Object item) {
        return map.containsKey(item);
    }

    @Override
    public boolean add(Object item) {
        return map.put(item, Boolean.TRUE) == null;
    }

    @Override
    public boolean remove(Object item) {
        return map.remove(item) != null;
    }

    @Override
    public void clear() {
        map.clear();
    }

    @Override
    public Iterator<Object> iterator() {
        return map.keySet().iterator();
    }

    /** Iterates in the order of insertion. */
    @Model(of = "java.util.LinkedHashSet", replaces = true)
    static class LinkedModel extends SetModel {
        LinkedModel() {
            super(new MapModel.LinkedModel(), true);
        }

        LinkedModel(Collection<?> source) {
            this();
            addAll(source);
        }
    }

    /** Iterates in the order of its items. */
    @Model(of = "java.util.TreeSet", replaces = true)
    static class SortedModel extends SetModel {
        SortedModel() {
            super(new SortedMapModel(), true);
        }

        SortedModel(Comparator<?> order) {
            super(new SortedMapModel(order), true);
        }

        SortedModel(Collection<?> source) {
            this();
            addAll(source);
        }

        public Object first() {
            return iterator().next();
        }
    }

    /** Constants in the order of their declaration. */
    @Model(of = "java.util.EnumSet", replaces = true)
    static class EnumModel extends SortedModel {
        static EnumModel noneOf(Class<?> type) {
            return new EnumModel();
        }

        static EnumModel allOf(Class<?> type) {
            return copyOf(java.util.Arrays.asList(type.getEnumConstants()));
        }

        static EnumModel copyOf(Collection<?> source) {
            EnumModel set = new EnumModel();
            set.addAll(source);
            return set;
        }

        static EnumModel of(Object first) {
            return new EnumModel().with(first);
        }

        static EnumModel of(Object first, Object second) {
            return of(first).with(second);
        }

        static EnumModel of(Object first, Object second, Object third) {
            return of(first, second).with(third);
        }

        private EnumModel with(Object constant) {
            add(constant);
            return this;
        }

        @Override
        public boolean contains(Object item) {
            return item instanceof Enum && super.contains(item);
        }
    }
}
