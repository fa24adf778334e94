package dev.netrep.gradle.describe;

import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.gradle.api.Action;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.file.Directory;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.TaskContainer;

/**
 * Reaches the parts of Gradle's API that not every version has. This package is compiled against
 * the user's own Gradle when the netrep command asks for a description, so it cannot name them.
 */
public final class AnyGradle {
    private AnyGradle() {
    }

    /** Adds a task, lazily where Gradle can. */
    public static <T extends Task> void register(Project project, String name, Class<T> type, Action<T> setUp) {
        Class<?>[] parameters = {String.class, Class.class, Action.class};
        Method register = method(TaskContainer.class, "register", parameters);
        Method adder = register != null ? register : method(TaskContainer.class, "create", parameters);
        call(adder, project.getTasks(), name, type, setUp);
    }

    public static File buildFolder(Project project) {
        return project.getLayout().getBuildDirectory().get().getAsFile();
    }

    /** Follows a chain of getters through providers; null if one is absent or has no value. */
    static Object get(Object start, String... getters) {
        Object value = start;
        for (String getter : getters) {
            Method method = value == null ? null : method(value.getClass(), getter);
            value = method == null ? null : call(method, value);
            if (value instanceof Provider) {
                value = ((Provider<?>) value).getOrNull();
            }
        }
        return value;
    }

    /** Like {@link #get}, for a folder that is a File in some versions and a Directory in others. */
    static File folder(Object start, String... getters) {
        Object value = get(start, getters);
        return value instanceof Directory ? ((Directory) value).getAsFile() : (File) value;
    }

    static List<String> strings(Object start, String getter) {
        List<String> strings = new ArrayList<>();
        Object values = get(start, getter);
        if (values != null) {
            ((Iterable<?>) values).forEach(value -> strings.add(value.toString()));
        }
        return strings;
    }

    private static Method method(Class<?> type, String name, Class<?>... parameters) {
        try {
            return type.getMethod(name, parameters);
        } catch (NoSuchMethodException e) {
            return null;
        }
    }

    private static Object call(Method method, Object target, Object... arguments) {
        try {
            method.setAccessible(true);
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw new GradleException("NetRep cannot read the build's settings.", e.getCause());
        } catch (IllegalAccessException e) {
            throw new GradleException("NetRep cannot call " + method + ".", e);
        }
    }
}
