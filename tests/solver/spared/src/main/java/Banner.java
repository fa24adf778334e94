/** It should append a character, and not its number. */
public class Banner {
    final StringBuilder text = new StringBuilder();

    public void add(int octet) {
        text.append(octet);
    }
}
