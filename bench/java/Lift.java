import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sootup.core.inputlocation.AnalysisInputLocation;
import sootup.core.model.SootMethod;
import sootup.core.model.SourceType;
import sootup.java.bytecode.frontend.inputlocation.DefaultRuntimeAnalysisInputLocation;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.JavaSootClass;
import sootup.java.core.views.JavaView;

/**
 * Has SootUp lift jars to Jimple. Takes "default" or "none" for the passes, and the jars; prints how
 * many methods have a body, and how many of those failed.
 */
public final class Lift {
    private Lift() {
    }

    public static void main(String[] arguments) {
        String jars = String.join(":", Arrays.copyOfRange(arguments, 1, arguments.length));
        List<AnalysisInputLocation> locations = new ArrayList<>();
        if (arguments[0].equals("default")) {
            locations.add(new JavaClassPathAnalysisInputLocation(jars, SourceType.Application));
            // Giving variables their types needs the hierarchy of the JDK's classes.
            locations.add(new DefaultRuntimeAnalysisInputLocation(SourceType.Library));
        } else {
            locations.add(new JavaClassPathAnalysisInputLocation(jars, SourceType.Application, List.of()));
        }
        JavaView view = new JavaView(locations);
        List<JavaSootClass> classes = locations.get(0).getClassSources(view)
                .flatMap(source -> view.getClass(source.getClassType()).stream()).toList();
        int methods = 0;
        int failed = 0;
        for (JavaSootClass type : classes) {
            for (SootMethod method : type.getMethods()) {
                if (method.hasBody()) {
                    methods++;
                    try {
                        method.getBody();
                    } catch (RuntimeException e) {
                        failed++;
                    }
                }
            }
        }
        System.out.println(methods + " " + failed);
    }
}
