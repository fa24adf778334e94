import java.util.List;

class Language {
    enum Protocol {
        TCP(6), // ? constants
        UDP(17);

        Protocol(int number) {
        }
    }

    static class RaftLog {
        void append(int term) {
            throw new IllegalStateException("closed"); // ? exceptions | awaited java.lang.UnsupportedOperationException
        }
    }

    static final String[] SCHEMES = {"http", "ftp"}; // ? elements | input https://a

    int depth;
    int width;
    int height;

    int peak(List<Integer> sizes) {
        return sizes.stream().reduce(Math::min).orElse(0); // ? references
    }

    int parse(String text) {
        try {
            return Integer.parseInt(text); // ? exceptions | thrown java.lang.NumberFormatException
        } catch (NullPointerException e) {
            return 0;
        }
    }

    int port(String text) {
        int port = Integer.parseInt(text); // ? tries | thrown java.lang.NumberFormatException | awaited java.io.IOException
        return port;
    }

    int nested(java.util.concurrent.locks.Lock lock, List<Integer> sizes) {
        lock.lock(); // ? tries
        depth++; // ? tries
        int first = sizes.get(0);
        depth--;
        lock.unlock();
        return first;
    }

    String backwards(String name) {
        return new StringBuilder().append(name).append('.').toString(); // ? links
    }

    void resize(int[] size) {
        width = size[1]; // ? exchanges
        height = size[0];
    }

    int enter() {
        return depth++; // ?
    }

    void elect(RaftLog log) {
        log.append(depth); // ? guards | thrown java.lang.NullPointerException
    }
}
