package dev.netrep.maven.describe;

import static dev.netrep.plugin.Backports.setOf;

import dev.netrep.plugin.ModuleDescription;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.maven.model.Dependency;

/** Translates which test frameworks Surefire runs, which are often fewer than the classpath has. */
final class SurefireProviders {
    private static final String PLATFORM = "org.junit.platform";
    private static final String PLATFORM_PROVIDER = "surefire-junit-platform";
    private static final String TESTNG_PROVIDER = "surefire-testng";
    private static final String CLASSIC_PROVIDER = "surefire-junit4";

    private SurefireProviders() {
    }

    static void describe(PluginSettings settings, SurefireClasspath classpath, ModuleDescription module) {
        // From this version on, every framework runs on the Platform.
        boolean runsAll = !settings.isOlderThan("3.6.0-M1");
        Set<String> providers = providers(settings, classpath);
        boolean runsTestng = providers.contains(TESTNG_PROVIDER);
        boolean runsClassic = providers.contains(CLASSIC_PROVIDER)
                || runsTestng && !"false".equals(settings.map("properties").get("junit"));
        if (runsAll || providers.contains(PLATFORM_PROVIDER)) {
            module.includeEngines.addAll(settings.list("includeJUnit5Engines", "surefire.includeJUnit5Engines"));
            module.excludeEngines.addAll(settings.list("excludeJUnit5Engines", "surefire.excludeJUnit5Engines"));
            if (!runsAll && !runsClassic && !classpath.hasVintage()) {
                module.excludeEngines.add(ModuleDescription.VINTAGE);
            }
            return;
        }
        if (runsClassic) {
            module.includeEngines.add(ModuleDescription.VINTAGE);
        }
        if (runsTestng) {
            module.includeEngines.add(ModuleDescription.TESTNG);
        }
        if (classpath.has("org.junit.jupiter", "junit-jupiter-api") && settings.isOlderThan("2.22.0")) {
            module.warnings.add("Surefire " + settings.version() + " runs no JUnit 5 tests, so NetRep does not "
                    + "either. Name version 2.22.0 or later in the pom");
        }
    }

    /** Those among the plugin's dependencies, else the one that Surefire chooses. */
    private static Set<String> providers(PluginSettings settings, SurefireClasspath classpath) {
        Set<String> named = settings.dependencies().stream().map(Dependency::getArtifactId)
                .map(name -> name.replaceFirst("^surefire-junit(3|47)?$", CLASSIC_PROVIDER))
                .map(name -> name.replace("junit-platform-surefire-provider", PLATFORM_PROVIDER))
                .filter(setOf(PLATFORM_PROVIDER, TESTNG_PROVIDER, CLASSIC_PROVIDER)::contains)
                .collect(Collectors.toSet());
        if (!named.isEmpty()) {
            return named;
        }
        boolean runsOnJunit4 = classpath.has(PLATFORM, "junit-platform-runner") && !settings.isOlderThan("3.0.0-M5");
        if (classpath.has(PLATFORM, "junit-platform-commons") && !settings.isOlderThan("2.22.0") && !runsOnJunit4) {
            return setOf(PLATFORM_PROVIDER);
        }
        return setOf(classpath.has("org.testng", "testng") ? TESTNG_PROVIDER : CLASSIC_PROVIDER);
    }
}
