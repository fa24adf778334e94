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
