package dev.netrep.models;

/** Marks a class whose methods the solver encodes in place of those of real classes. It never runs. */
public @interface Model {
    /** The binary names of the real classes. */
    String[] of();

    /**
     * Whether the model's fields replace all of the real state. Otherwise they name fields of the
     * first real class, and the real code of the methods that the model lacks is still used.
     */
    boolean replaces() default false;

    /** Whether the real class is immutable, and its methods have no effects. */
    boolean value() default false;

    /** Whether it stands for native code, and so stays in use without domain abstraction. */
    boolean essential() default false;
}
