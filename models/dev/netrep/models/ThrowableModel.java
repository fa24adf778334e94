package dev.netrep.models;

/** Exceptions without their stack traces. */
@Model(of = "java.lang.Throwable", essential = true)
final class ThrowableModel {
    private String detailMessage;
    private Object cause = this;

    ThrowableModel() {
    }

    ThrowableModel(String message) {
        detailMessage = message;
    }

    ThrowableModel(String message, Throwable reason) {
        detailMessage = message;
        cause = reason;
    }

    ThrowableModel(Throwable reason) {
        this(reason == null ? null : reason.toString(), reason);
    }

    ThrowableModel(String message, Throwable reason, boolean suppresses, boolean traces) {
        this(message, reason);
    }

    Object fillInStackTrace() {
        return this;
    }

    void addSuppressed(Throwable other) {
    }
}
