package dev.netrep.gradle.describe;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.tasks.bundling.AbstractArchiveTask;
import org.gradle.api.tasks.testing.Test;

/** Chooses the Test tasks of a Java project whose tests NetRep runs. */
final class TestTasks {
    private static final String USUAL = "test";

    final List<Test> chosen = new ArrayList<>();
    final List<String> warnings = new ArrayList<>();

    /** The task that the nearest {@code netrep} block names. The usual one comes with the others of {@code check}. */
    TestTasks(Project project) {
        Object setting = null;
        for (Project owner = project; owner != null && setting == null; owner = owner.getParent()) {
            setting = AnyGradle.get(owner.getExtensions().findByName("netrep"), "getTestTask");
        }
        String name = setting == null ? USUAL : setting.toString();
        Task first = project.getTasks().findByName(name);
        if (first != null && !(first instanceof Test)) {
            throw new GradleException("NetRep needs a Test task, but " + first + " is not one. Set netrep.testTask.");
        }
        if (first != null && first.getEnabled()) {
            chosen.add((Test) first);
        }
        if (name.equals(USUAL)) {
            Set<String> excluded = project.getGradle().getStartParameter().getExcludedTaskNames();
            dependencies(project.getTasks().getByName("check")).stream()
                    .filter(task -> task instanceof Test && task != first && task.getProject() == project)
                    .filter(task -> task.getEnabled() && !excluded.contains(task.getName()))
                    .sorted(Comparator.comparing(Task::getName))
                    .forEach(task -> addFurther((Test) task));
        }
    }

    /** A task that is not part of compiling may start a server, which nothing would then stop. */
    private void addFurther(Test test) {
        Set<Task> others = dependencies(test);
        others.removeAll(test.getInputs().getFiles().getBuildDependencies().getDependencies(test));
        String obstacle = others.stream()
                .filter(task -> !(task instanceof Test || task instanceof AbstractArchiveTask))
                .map(Task::getName).filter(name -> !name.matches("classes|.*Classes")).sorted()
                .findFirst().orElse(null);
        if (obstacle == null) {
            chosen.add(test);
        } else {
            warnings.add("the task " + test.getName() + " needs " + obstacle + " to run first, so its tests are "
                    + "left out, and do not guard a patch. The plugin's setting testTask chooses it");
        }
    }

    /** What must be built before the tests can run. Running other tests is no part of that. */
    List<Task> prerequisites() {
        List<Task> tasks = new ArrayList<>();
        for (Test test : chosen) {
            dependencies(test).stream().filter(task -> !(task instanceof Test)).forEach(tasks::add);
        }
        return tasks;
    }

    private static Set<Task> dependencies(Task task) {
        return new HashSet<>(task.getTaskDependencies().getDependencies(task));
    }
}
