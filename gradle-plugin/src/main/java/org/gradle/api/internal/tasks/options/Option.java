package org.gradle.api.internal.tasks.options;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** How Gradle before 4.6, and so Debian's, marks a command-line option. It is left out of the jar. */
@Retention(RetentionPolicy.RUNTIME)
public @interface Option {
    String option();

    String description();
}
