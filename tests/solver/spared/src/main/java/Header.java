/** A length should be put as a long, and a header without arguments should be of version 4. */
public class Header {
    int version;
    int words;
    int longs;

    public Header() {
        this(false);
    }

    Header(boolean isEmpty) {
    }

    Header(String name) {
        version = name == null ? 4 : 6;
    }

    void put(int word) {
        words++;
    }

    void put(Long value) {
        longs++;
    }

    public void putLength(int length, String field) {
        put(length);
    }
}
