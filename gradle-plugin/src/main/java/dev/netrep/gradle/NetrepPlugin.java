package dev.netrep.gradle;

import static dev.netrep.plugin.Backports.setOf;

import dev.netrep.gradle.describe.AnyGradle;
import dev.netrep.gradle.describe.DescribeBuild;
import java.util.HashSet;
import java.util.Set;
import org.gradle.api.Plugin;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.execution.TaskExecutionGraph;

/** Adds {@code netrepRepair}, {@code netrepCheck}, {@code netrepLocalize} and the {@code netrep} block. */
public class NetrepPlugin implements Plugin<Project> {
    private static final String REPAIR = "netrepRepair";
    private static final String CHECK = "netrepCheck";
    private static final String LOCALIZE = "netrepLocalize";

    @Override
    public void apply(Project project) {
        NetrepExtension settings = project.getExtensions().create("netrep", NetrepExtension.class);
        DescribeBuild.addTo(project.getRootProject());
        AnyGradle.register(project, REPAIR, RepairTask.class, task -> {
            task.setDescription("Searches for a patch that makes the failing tests pass.");
            task.connect(project, settings, "repair");
        });
        AnyGradle.register(project, CHECK, CheckTask.class, task -> {
            task.setDescription("Checks a patch against the tests, without applying it.");
            task.connect(project, settings, "check");
            task.readFrom(project.getGradle().getStartParameter().getCurrentDir());
        });
        AnyGradle.register(project, LOCALIZE, NetrepTask.class, task -> {
            task.setDescription("Ranks the statements that may make the tests fail.");
            task.connect(project, settings, "localize");
        });
        project.getGradle().getTaskGraph().whenReady(NetrepPlugin::runEachOnce);
    }

    /** A task covers the whole build, however many projects apply the plugin. */
    private static void runEachOnce(TaskExecutionGraph graph) {
        Set<String> seen = new HashSet<>();
        for (Task task : graph.getAllTasks()) {
            boolean isOurs = setOf(REPAIR, CHECK, LOCALIZE).contains(task.getName());
            if (isOurs && task.getEnabled() && !seen.add(task.getName())) {
                task.setEnabled(false);
            }
        }
    }
}
