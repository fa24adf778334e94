package dev.netrep.gradle;

import dev.netrep.gradle.describe.AnyGradle;
import dev.netrep.gradle.describe.DescribeBuild;
import dev.netrep.plugin.Netrep;
import dev.netrep.plugin.NetrepFailure;
import dev.netrep.plugin.PublishedBinary;
import dev.netrep.plugin.Request;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.TaskAction;
import org.gradle.api.tasks.options.Option;

/** Runs one netrep command on the described build and shows its answer. It is never up to date. */
public class NetrepTask extends DefaultTask {
    private static final String TESTS_HELP = "Looks only at the failing tests that match; '*' is a wildcard.";
    private static final String SINCE_HELP = "Suspects what has changed since this revision.";

    private List<String> tests = new ArrayList<>();
    private String since;
    private String command;
    private NetrepExtension settings;
    private File root;
    private File projectDir;
    private Provider<File> descriptionFile;
    private Provider<File> reports;
    private Provider<Resolved> published;

    void connect(Project project, NetrepExtension extension, String netrepCommand) {
        setGroup("verification");
        dependsOn(":" + DescribeBuild.NAME);
        command = netrepCommand;
        settings = extension;
        root = project.getRootDir();
        projectDir = project.getProjectDir();
        descriptionFile = project.provider(() -> DescribeBuild.file(project.getRootProject()));
        reports = project.provider(() -> new File(AnyGradle.buildFolder(project), "reports/netrep"));
        published = project.provider(() -> Resolved.binary(project, extension));
    }

    @Option(option = "tests", description = TESTS_HELP)
    @org.gradle.api.internal.tasks.options.Option(option = "tests", description = TESTS_HELP)
    public void setTests(List<String> patterns) {
        tests = new ArrayList<>(patterns);
    }

    @Option(option = "since", description = SINCE_HELP)
    @org.gradle.api.internal.tasks.options.Option(option = "since", description = SINCE_HELP)
    public void setSince(String revision) {
        since = revision;
    }

    /** Adds what only this kind of task can ask for. */
    protected void complete(Request request, NetrepExtension extension) {
    }

    @TaskAction
    public void run() {
        Request request = new Request(command, root, descriptionFile.get(), reports.get());
        request.tests.addAll(tests);
        request.since = since;
        request.timeout = settings.getTimeout();
        // A Groovy script can put interpolated strings, which are not Strings, into the list.
        for (Object argument : settings.getArgs()) {
            request.extraArgs.add(argument.toString());
        }
        complete(request, settings);
        try {
            File folder = descriptionFile.get().getParentFile();
            PublishedBinary binary = new PublishedBinary(() -> published.get().file(), folder);
            Netrep netrep = Netrep.find(settings.getExecutable(), projectDir, binary);
            getLogger().quiet(netrep.run(request, getLogger()::lifecycle));
        } catch (NetrepFailure e) {
            throw new GradleException(e.getMessage());
        }
    }
}
