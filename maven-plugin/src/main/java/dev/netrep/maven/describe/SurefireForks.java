package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.orElse;

import dev.netrep.plugin.ModuleDescription;
import java.io.IOException;
import java.util.Locale;

/** Translates how many JVMs Surefire starts, and which test classes share one. */
final class SurefireForks {
    private SurefireForks() {
    }

    static void describe(PluginSettings settings, ModuleDescription module) throws IOException {
        String count = orElse(settings.text("forkCount", "forkCount"), "1");
        boolean isReused = !"false".equalsIgnoreCase(settings.text("reuseForks", "reuseForks"));
        // Surefire 3 ignores the older parameter, which wins where it is known.
        String mode = settings.isOlderThan("3.0.0-M8") ? settings.text("forkMode", "forkMode") : null;
        switch (mode == null ? "once" : mode.toLowerCase(Locale.ROOT)) {
            case "never":
            case "none":
                count = "0";
                break;
            case "always":
            case "pertest":
                count = "1";
                isReused = false;
                break;
            case "perthread":
                count = orElse(settings.text("threadCount", "threadCount"), "1");
                break;
            default:
                break;
        }
        int forks = forks(count);
        module.forkEvery = forks > 0 && !isReused ? Integer.valueOf(1) : null;
        module.forks = forks > 1 ? Integer.valueOf(forks) : null;
    }

    /** A count that ends in C is so many for each core. */
    private static int forks(String count) throws IOException {
        try {
            if (!count.endsWith("C")) {
                return Integer.parseInt(count);
            }
            double forks = Double.parseDouble(count.substring(0, count.length() - 1))
                    * Runtime.getRuntime().availableProcessors();
            return forks > 0 ? Math.max((int) forks, 1) : 0;
        } catch (NumberFormatException e) {
            throw new IOException("Surefire's forkCount is \"" + count + "\", which is not a number like 2 or 1.5C", e);
        }
    }
}
