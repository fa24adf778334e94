package dev.netrep.plugin;

/** Why the build should fail, in words for its user. */
public final class NetrepFailure extends Exception {
    private static final long serialVersionUID = 1;

    NetrepFailure(String message) {
        super(message);
    }
}
