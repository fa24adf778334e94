package dev.netrep.junit;

/** Hears of tests by their ids: the name that users see, a tab, and what finds the test again. */
public interface Listener {
    void started(String id);

    /** {@code failure} is null unless the test failed. It need not have been started. */
    void finished(String id, boolean skipped, Throwable failure);
}
