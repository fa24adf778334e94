package dev.netrep.plugin;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One finished run of a process, which never outlives a cancelled build. */
final class Run {
    private static final int SECONDS_TO_STOP = 3;
    private static final int POLL_MILLIS = 10;

    final int status;
    final String output;
    /** Standard error from the line on that starts with "error", or all of it if none does. */
    final String error;

    private Run(int status, String output, String error) {
        this.status = status;
        this.output = output;
        this.error = error.substring(error.indexOf("\nerror") + 1).trim();
    }

    /** Gradle cancels by interrupting this thread, and Maven by ending the JVM. */
    static Run of(ProcessBuilder builder, Consumer<String> progress) throws IOException, InterruptedException {
        Process process = builder.start();
        Thread hook = new Thread(() -> stop(process));
        Runtime.getRuntime().addShutdownHook(hook);
        try {
            process.getOutputStream().close();
            return follow(process, progress);
        } finally {
            stop(process);
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException expected) {
                // The JVM is already ending.
            }
        }
    }

    /** Progress goes out on the calling thread, where the build tool knows whose output it is. */
    private static Run follow(Process process, Consumer<String> progress) throws InterruptedException {
        StringBuffer output = new StringBuffer();
        StringBuilder error = new StringBuilder();
        BlockingQueue<String> lines = new LinkedBlockingQueue<>();
        Thread outputReader = read(process.getInputStream(), line -> output.append(line).append('\n'));
        Thread errorReader = read(process.getErrorStream(), lines::add);
        while (errorReader.isAlive() || !lines.isEmpty()) {
            String line = lines.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
            if (line != null) {
                error.append(line).append('\n');
                progress.accept(line);
            }
        }
        outputReader.join();
        return new Run(process.waitFor(), output.toString(), error.toString());
    }

    private static Thread read(InputStream stream, Consumer<String> lines) {
        Thread thread = new Thread(() -> {
            try (BufferedReader in = new BufferedReader(new InputStreamReader(stream, StandardCharsets.UTF_8))) {
                for (String line = in.readLine(); line != null; line = in.readLine()) {
                    lines.accept(line);
                }
            } catch (IOException expected) {
                // Stopping the process closes the stream.
            }
        }, "netrep output");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** NetRep ends its workers on either signal. */
    private static void stop(Process process) {
        process.destroy();
        try {
            process.waitFor(SECONDS_TO_STOP, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        process.destroyForcibly();
    }
}
