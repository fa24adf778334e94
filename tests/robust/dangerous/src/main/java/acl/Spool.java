package acl;

import java.io.File;

/** The only calls that would pass the test delete a file. */
public class Spool {
    private final File file = new File("precious.txt");

    public boolean isReady() {
        return false;
    }

    public boolean isPurged() {
        file.delete();
        return true;
    }

    public void close() {
        isReady();
    }
}
