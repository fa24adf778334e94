package dev.netrep.plugin;

import static dev.netrep.plugin.Backports.listOf;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Finds the netrep binary, checks its version, and turns its exit status into the build's. */
public final class Netrep {
    /** The releases of the binary that this plugin works with. */
    private static final String SERIES = "0.1.";
    private static final String HOW_TO_INSTALL = "Unpack a NetRep " + SERIES + "x release archive, or run "
            + "`cargo install --locked --path .` in NetRep's sources. Then put netrep on the PATH, or name it "
            + "in the variable NETREP or in the plugin's setting `executable`.";
    private static final int NO_PATCH = 1;

    private final File binary;

    private Netrep(File binary) {
        this.binary = binary;
    }

    /** Takes the setting if there is one, else the variable NETREP, else the PATH. */
    public static Netrep find(String setting, File base) throws NetrepFailure {
        return find(setting, base, null);
    }

    /** The same, and as the last resort the binary in the build's repositories. */
    public static Netrep find(String setting, File base, PublishedBinary published) throws NetrepFailure {
        String name = chosen(setting).isEmpty() ? "netrep" : chosen(setting);
        File binary = name.contains(File.separator) ? base.toPath().resolve(name).toFile() : onPath(name);
        if (published != null && !isInstalled(setting)) {
            try {
                binary = published.fetch();
            } catch (IOException e) {
                throw new NetrepFailure("Cannot find netrep on the PATH, or " + PublishedBinary.coordinates()
                        + " in the build's repositories: " + e.getMessage() + "\n" + HOW_TO_INSTALL);
            }
        }
        if (binary == null || !isProgram(binary)) {
            String where = binary == null ? name + " on the PATH" : "a program at " + binary;
            throw new NetrepFailure("Cannot find " + where + ". " + HOW_TO_INSTALL);
        }
        Netrep netrep = new Netrep(binary);
        String version = netrep.start(listOf("--version"), base, line -> { }).output.trim();
        if (!version.startsWith("netrep " + SERIES)) {
            throw new NetrepFailure("This plugin needs netrep " + SERIES + "x, but " + binary + " says it is \""
                    + version.split("\\R", 2)[0] + "\". " + HOW_TO_INSTALL);
        }
        return netrep;
    }

    /** Whether a binary is named or on the PATH, so that none need be fetched. */
    public static boolean isInstalled(String setting) {
        return !chosen(setting).isEmpty() || onPath("netrep") != null;
    }

    private static String chosen(String setting) {
        return setting != null ? setting : System.getenv().getOrDefault("NETREP", "");
    }

    /** Runs to the end, passing on each line of progress, and returns the answer to show. */
    public String run(Request request, Consumer<String> progress) throws NetrepFailure {
        Run run = start(request.arguments(), request.root, progress);
        String answer = run.output.replaceFirst("\\s+\\z", "");
        if (run.status == NO_PATCH) {
            URI report = new File(request.reports, "report.html").toPath().toUri();
            String verdict = request.patch == null ? "NetRep found no patch." : "NetRep refuses the patch.";
            throw new NetrepFailure(verdict + "\n" + answer + "\nReport: " + report);
        }
        if (run.status != 0) {
            throw new NetrepFailure("NetRep could not run (exit status " + run.status + ").\n" + run.error);
        }
        return answer;
    }

    private Run start(List<String> arguments, File folder, Consumer<String> progress) throws NetrepFailure {
        List<String> command = new ArrayList<>(arguments);
        command.add(0, binary.getPath());
        try {
            return Run.of(new ProcessBuilder(command).directory(folder), progress);
        } catch (IOException e) {
            throw new NetrepFailure("Cannot run " + binary + ": " + e.getMessage() + "\n" + HOW_TO_INSTALL);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new NetrepFailure("NetRep was cancelled.");
        }
    }

    private static File onPath(String name) {
        for (String folder : System.getenv().getOrDefault("PATH", "").split(Pattern.quote(File.pathSeparator))) {
            File file = new File(folder, name).getAbsoluteFile();
            if (isProgram(file)) {
                return file;
            }
        }
        return null;
    }

    private static boolean isProgram(File file) {
        return file.isFile() && file.canExecute();
    }
}
