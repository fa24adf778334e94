package dev.netrep.agent;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.function.Function;

/**
 * Takes the place of the class path's loader where a test runner defines the project's classes itself. The
 * runner reads them as resources, and here gets them with their probes and the current candidate.
 */
public final class ServingLoader extends URLClassLoader {
    static {
        registerAsParallelCapable();
    }

    private volatile Function<String, URL> rewritten;

    /** The JVM calls this with the loader that it would have used. */
    public ServingLoader(ClassLoader usual) throws MalformedURLException {
        super(new URL[0], usual.getParent());
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            appendToClassPathForInstrumentation(entry);
        }
    }

    /** The JVM calls this for an agent's jar. */
    private void appendToClassPathForInstrumentation(String entry) throws MalformedURLException {
        addURL(new File(entry).getAbsoluteFile().toURI().toURL());
    }

    /** The function gives null for what is not the project's. */
    public void serve(Function<String, URL> resources) {
        rewritten = resources;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        return name.equals(ServingLoader.class.getName()) ? ServingLoader.class : super.findClass(name);
    }

    @Override
    public URL getResource(String name) {
        URL own = rewritten == null ? null : rewritten.apply(name);
        return own == null ? super.getResource(name) : own;
    }
}
