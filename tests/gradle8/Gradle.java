import java.io.File;
import org.gradle.StartParameter;
import org.gradle.api.internal.StartParameterInternal;
import org.gradle.api.internal.file.FileCollectionFactory;
import org.gradle.api.logging.configuration.ConsoleOutput;
import org.gradle.cli.CommandLineParser;
import org.gradle.initialization.DefaultBuildCancellationToken;
import org.gradle.initialization.DefaultBuildRequestContext;
import org.gradle.initialization.DefaultBuildRequestMetaData;
import org.gradle.initialization.NoOpBuildEventConsumer;
import org.gradle.initialization.layout.BuildLayoutFactory;
import org.gradle.internal.buildprocess.BuildProcessState;
import org.gradle.internal.classpath.ClassPath;
import org.gradle.internal.instrumentation.agent.AgentStatus;
import org.gradle.internal.logging.LoggingManagerInternal;
import org.gradle.internal.logging.services.LoggingServiceRegistry;
import org.gradle.internal.nativeintegration.services.NativeServices;
import org.gradle.internal.service.ServiceRegistry;
import org.gradle.launcher.cli.BuildEnvironmentConfigurationConverter;
import org.gradle.launcher.exec.BuildActionResult;
import org.gradle.launcher.exec.BuildExecutor;
import org.gradle.launcher.exec.DefaultBuildActionParameters;
import org.gradle.tooling.internal.provider.action.ExecuteBuildAction;

/** A command line for the build engine in Gradle's API jar, which ships without one. */
public final class Gradle {
    private Gradle() {
    }

    public static void main(String[] arguments) {
        ServiceRegistry logging = LoggingServiceRegistry.newCommandLineProcessLogging();
        NativeServices.initializeOnDaemon(
                StartParameter.DEFAULT_GRADLE_USER_HOME, NativeServices.NativeServicesMode.DISABLED);
        BuildProcessState process = new BuildProcessState(
                false, AgentStatus.disabled(), ClassPath.EMPTY, logging, NativeServices.getInstance());

        File here = new File("").getAbsoluteFile();
        BuildEnvironmentConfigurationConverter converter = new BuildEnvironmentConfigurationConverter(
                new BuildLayoutFactory(), process.getServices().get(FileCollectionFactory.class));
        CommandLineParser parser = new CommandLineParser();
        converter.configure(parser);
        StartParameterInternal start = converter.convertParameters(parser.parse(arguments), here).getStartParameter();

        LoggingManagerInternal console = logging.newInstance(LoggingManagerInternal.class);
        console.setLevelInternal(start.getLogLevel());
        console.attachProcessConsole(ConsoleOutput.Plain);
        console.start();
        BuildActionResult result = process.getServices().get(BuildExecutor.class).execute(
                new ExecuteBuildAction(start),
                new DefaultBuildActionParameters(
                        System.getProperties(), System.getenv(), here, start.getLogLevel(), false, ClassPath.EMPTY),
                new DefaultBuildRequestContext(new DefaultBuildRequestMetaData(System.currentTimeMillis()),
                        new DefaultBuildCancellationToken(), new NoOpBuildEventConsumer()));
        process.close();
        console.stop();
        System.exit(result.hasFailure() ? 1 : 0);
    }
}
