package dev.netrep.models;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collector;

/** A sequential stream: a source that hands each item to a receiver, until that has had enough. */
@Model(of = {"java.util.stream.Stream", "java.util.stream.StreamSupport"}, replaces = true)
final class StreamModel {
    private final Consumer<Predicate<Object>> source;

    private StreamModel(Consumer<Predicate<Object>> source) {
        this.source = source;
    }

    static StreamModel stream(Spliterator<?> items, boolean parallel) {
        if (parallel) {
            throw Solver.unsupported();
        }
        return new StreamModel(receiver -> {
            List<Object> all = new ArrayList<>();
            items.forEachRemaining(all::add);
            feed(all, receiver);
        });
    }

    private static void feed(Iterable<Object> items, Predicate<Object> receiver) {
        for (Object item : items) {
            if (!receiver.test(item)) {
                return;
            }
        }
    }

    private List<Object> all() {
        List<Object> all = new ArrayList<>();
        source.accept(all::add);
        return all;
    }

    /** A list of the first item that matches, or an empty one. */
    private List<Object> first(Predicate<Object> test) {
        List<Object> found = new ArrayList<>();
        source.accept(item -> !(test.test(item) && found.add(item)));
        return found;
    }

    StreamModel filter(Predicate<Object> test) {
        return new StreamModel(receiver -> source.accept(item -> !test.test(item) || receiver.test(item)));
    }

    StreamModel map(Function<Object, Object> function) {
        return new StreamModel(receiver -> source.accept(item -> receiver.test(function.apply(item))));
    }

    StreamModel distinct() {
        return new StreamModel(receiver -> feed(new LinkedHashSet<>(all()), receiver));
    }

    StreamModel sorted() {
        return sorted(null);
    }

    StreamModel sorted(Comparator<Object> order) {
        return new StreamModel(receiver -> {
            List<Object> all = all();
            all.sort(order);
            feed(all, receiver);
        });
    }

    void forEach(Consumer<Object> action) {
        source.accept(item -> {
            action.accept(item);
            return true;
        });
    }

    boolean anyMatch(Predicate<Object> test) {
        return !first(test).isEmpty();
    }

    boolean noneMatch(Predicate<Object> test) {
        return first(test).isEmpty();
    }

    boolean allMatch(Predicate<Object> test) {
        return first(test.negate()).isEmpty();
    }

    Optional<Object> findFirst() {
        List<Object> found = first(item -> true);
        return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
    }

    Optional<Object> findAny() {
        return findFirst();
    }

    Optional<Object> min(Comparator<Object> order) {
        List<Object> all = all();
        return all.isEmpty() ? Optional.empty() : Optional.of(Collections.min(all, order));
    }

    Optional<Object> max(Comparator<Object> order) {
        List<Object> all = all();
        return all.isEmpty() ? Optional.empty() : Optional.of(Collections.max(all, order));
    }

    long count() {
        return all().size();
    }

    List<Object> toList() {
        return Collections.unmodifiableList(all());
    }

    Object collect(Collector<Object, Object, Object> collector) {
        Object container = collector.supplier().get();
        forEach(item -> collector.accumulator().accept(container, item));
        return collector.finisher().apply(container);
    }
}
