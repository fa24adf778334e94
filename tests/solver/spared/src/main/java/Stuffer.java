import java.io.PrintWriter;

/** Doubles a dot that begins a line. The first line should count as begun. */
public class Stuffer {
    private final PrintWriter out;
    private boolean atLineStart;
    private int octets;

    public Stuffer(PrintWriter out) {
        this.out = out;
        atLineStart = false;
    }

    public void put(char octet) {
        octets++;
        if (octet == '.' && atLineStart) {
            out.write('.');
        }
        out.write(octet);
        atLineStart = octet == '\n';
    }
}
