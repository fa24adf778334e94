package dev.netrep.plugin;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.util.ArrayList;
import java.util.List;

/** What a task or goal asks of the netrep binary. */
public final class Request {
    public final List<String> tests = new ArrayList<>();
    public final List<String> extraArgs = new ArrayList<>();
    public boolean apply;
    public Integer timeout;
    public Integer maxPatches;
    public Double minConfidence;
    public Integer deadline;
    public String since;
    /** The diff that the command {@code check} looks at. */
    public File patch;

    final File root;
    final File reports;
    private final String command;
    private final File description;

    public Request(String command, File root, File description, File reports) {
        this.command = command;
        this.root = root;
        this.description = description;
        this.reports = reports;
    }

    List<String> arguments() {
        List<String> arguments = new ArrayList<>(
                listOf(command, root.getPath(), "--description=" + description, "--out=" + reports));
        if (patch != null) {
            arguments.add(1, patch.getAbsolutePath());
        }
        if (since != null) {
            arguments.add("--since=" + since);
        }
        tests.forEach(test -> arguments.add("--test=" + test));
        if (apply) {
            arguments.add("--apply");
        }
        if (timeout != null) {
            arguments.add("--timeout=" + timeout);
        }
        if (maxPatches != null) {
            arguments.add("--max-patches=" + maxPatches);
        }
        if (minConfidence != null) {
            arguments.add("--min-confidence=" + minConfidence);
        }
        if (deadline != null) {
            arguments.add("--deadline=" + deadline);
        }
        arguments.addAll(extraArgs);
        return arguments;
    }
}
