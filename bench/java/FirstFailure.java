import org.junit.runner.JUnitCore;
import org.junit.runner.Request;

/** Runs JUnit 4 tests, given as {@code Class} or {@code Class#method}, until one fails. */
public final class FirstFailure {
    private static final int REFUTED = 3;

    private FirstFailure() {
    }

    public static void main(String[] tests) throws ClassNotFoundException {
        System.exit(allPass(FirstFailure.class.getClassLoader(), tests) ? 0 : REFUTED);
    }

    public static boolean allPass(ClassLoader loader, String[] tests) throws ClassNotFoundException {
        for (String test : tests) {
            String[] parts = test.split("#");
            Class<?> type = Class.forName(parts[0], false, loader);
            Request request = parts.length == 1 ? Request.aClass(type) : Request.method(type, parts[1]);
            if (!new JUnitCore().run(request).wasSuccessful()) {
                return false;
            }
        }
        return true;
    }
}
