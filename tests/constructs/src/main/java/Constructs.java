import java.util.*;
import java.util.function.*;

/** Correct code with the constructs that a sketch must survive. */
public class Constructs {
    private static final int SHIFT = 4;
    private static long calls = 1L << 40;
    private final int base;
    private final List<String> names = new ArrayList<>(List.of("b", "a"));

    enum Level {
        LOW(1), HIGH(1 + 2);

        final int weight;

        Level(int weight) {
            this.weight = weight;
        }
    }

    record Range(int low, int high) {
        Range {
            if (low > high) throw new IllegalArgumentException("low " + low + " > " + high);
            low = Math.max(low, 0);
        }
    }

    class Inner {
        int sum(int x) {
            return base + x + names.size();
        }
    }

    Constructs() {
        this(SHIFT * 2);
    }

    Constructs(int base) {
        this.base = base;
    }

    String numbers(byte b, char c, float f, Integer boxed) {
        short narrow = 5;
        Byte small = 3;
        long wide = b * 1000000 + (c << 28 >>> 2) - ~b % 7;
        double real = f / 3 + (int) -f + (boxed == null ? 0 : boxed);
        byte[] bytes = new byte[narrow + 1];
        int[][] grid = {{1, 2}, {3, small}};
        bytes[grid[1][0]] = (byte) (wide ^ 0xff);
        b += 200;
        calls++;
        Object any = b < 0 ? "negative" : boxed;
        return String.format("%d %s", wide, real) + c + bytes[3] + b + f + any + int[].class.getName();
    }

    int flow(Object value, Level level) {
        int result, other = 2;
        final int limit = 3;
        if (value instanceof String text && !text.isEmpty()) {
            result = text.length();
        } else result = -1;
        outer:
        for (int i = 0, j = 9; i < limit; i++, j--) {
            while (true) {
                if (j-- < 5) continue outer;
                if (j == 6) break;
            }
            do result += i; while (result < 2);
        }
        switch (other) {
            case limit:
                return 0;
            case 2:
                result++;
            default:
                result *= level.weight;
        }
        int weight = switch (level) {
            case LOW -> other;
            case HIGH -> {
                int doubled = other * 2;
                yield doubled;
            }
        };
        try (Scanner scanner = new Scanner("7")) {
            result += scanner.nextInt();
        } catch (IllegalStateException | NoSuchElementException e) {
            return -1;
        } finally {
            weight++;
        }
        synchronized (this) {
            assert weight > 0 : "weight";
        }
        return result + weight;
    }

    <T extends Comparable<T>> String functions(List<? extends T> items, Map<String, ?> extra) {
        var first = items.get(0);
        int offset = new Inner().sum(1);
        Function<Integer, Integer> plus = x -> x + offset;
        Supplier<String> text = new Supplier<>() {
            @Override
            public String get() {
                return names.get(0) + offset + first;
            }
        };
        names.sort((a, b) -> {
            int order = a.compareTo(b);
            return order;
        });
        for (T item : items) names.add(String.valueOf(item.compareTo(first)));
        return text.get() + plus.apply(2) + extra.get("k") + names.stream().map(String::length).count() + new Range(-1, 2);
    }
}
