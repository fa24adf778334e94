import java.util.*;
import java.util.concurrent.*;
import java.util.stream.Collectors;
import org.junit.Test;

public class CollectionsTest {
    private abstract static class OnCollections extends Script {
        void common(Collection<Integer> items) {
            switch (next(8)) {
                case 0 -> note(items.remove(Integer.valueOf(item())));
                case 1 -> note(items.contains(item()));
                case 2 -> note(items.size());
                default -> note(items.add(item()));
            }
        }

        int item() {
            return next(12) * 70001;
        }

        void noteAll(Iterable<?> items) {
            for (Object item : items) {
                note(item);
            }
        }
    }

    @Test
    public void lists() {
        new OnCollections() {
            void play() {
                on(new ArrayList<>());
                on(new LinkedList<>());
                on(new CopyOnWriteArrayList<>());
            }

            void on(List<Integer> list) {
                repeat(24, () -> {
                    switch (next(9)) {
                        case 0 -> note(list.get(next(5)));
                        case 1 -> note(list.set(next(5), item()));
                        case 2 -> list.add(next(5), item());
                        case 3 -> note(list.remove(next(5)));
                        case 4 -> note(list.indexOf(item()));
                        default -> common(list);
                    }
                });
                noteAll(list);
                list.sort(Comparator.reverseOrder());
                note(list.toArray(new Integer[0]).length);
                note(list);
            }
        }.check(Gates.lists());
    }

    @Test
    public void queues() {
        new OnCollections() {
            void play() {
                on(new ArrayDeque<>());
                on(new LinkedList<>());
                on(new ConcurrentLinkedQueue<>());
                on(new LinkedBlockingQueue<>());
            }

            void on(Queue<Integer> queue) {
                repeat(20, () -> {
                    switch (next(9)) {
                        case 0 -> note(queue.poll());
                        case 1 -> note(queue.peek());
                        case 2 -> note(queue.remove());
                        case 3 -> note(queue.offer(item()));
                        default -> common(queue);
                    }
                });
                if (queue instanceof Deque<Integer> deque) {
                    deque.push(item());
                    deque.addLast(item());
                    note(deque.removeLast());
                    note(deque.getFirst());
                }
                noteAll(queue);
            }
        }.check(Gates.queues());
    }

    @Test
    public void maps() {
        new OnCollections() {
            void play() {
                on(new HashMap<>(2));
                on(new LinkedHashMap<>());
                on(new ConcurrentHashMap<>());
                on(new TreeMap<>());
            }

            void on(Map<Integer, Integer> map) {
                repeat(11, () -> {
                    switch (next(8)) {
                        case 0 -> note(map.get(item()));
                        case 1 -> note(map.remove(item()));
                        case 2 -> note(map.containsKey(item()));
                        case 3 -> note(map.putIfAbsent(item(), next(9)));
                        case 4 -> note(map.merge(item(), 1, Integer::sum));
                        default -> note(map.put(item(), next(9)));
                    }
                });
                noteAll(map.keySet());
                noteAll(map.values());
            }
        }.check(Gates.maps());
    }

    @Test
    public void sets() {
        new OnCollections() {
            void play() {
                on(new HashSet<>());
                on(new LinkedHashSet<>());
                on(new TreeSet<>());
                Set<TimeUnit> units = EnumSet.of(TimeUnit.DAYS, TimeUnit.values()[next(6)]);
                note(units.contains(TimeUnit.SECONDS));
                note(units.iterator().next().ordinal());
            }

            void on(Set<Integer> set) {
                repeat(12, () -> common(set));
                note(set.removeIf(item -> item % 3 == 0));
                noteAll(set);
            }
        }.check(Gates.sets());
    }

    @Test
    public void streams() {
        new OnCollections() {
            void play() {
                List<Integer> list = new ArrayList<>();
                repeat(7, () -> list.add(next(20)));
                noteAll(list.stream().filter(n -> n > 4).map(n -> n % 7).sorted().collect(Collectors.toList()));
                note(list.stream().distinct().count());
                note(list.stream().anyMatch(n -> n == 3));
                note(list.stream().allMatch(n -> n > 0));
                note(list.stream().filter(n -> n % 5 == 0).findFirst().orElse(-1));
                note(list.stream().max(Comparator.naturalOrder()).map(n -> n + 1).isPresent());
            }
        }.check(Gates.streams());
    }
}
