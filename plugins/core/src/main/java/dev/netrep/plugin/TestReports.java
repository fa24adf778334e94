package dev.netrep.plugin;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads which classes failed from the JUnit XML reports that Gradle and Surefire both write. */
final class TestReports {
    private static final Pattern FILE_NAME = Pattern.compile("TEST-([\\p{javaJavaIdentifierPart}.]+)\\.xml");
    private static final Pattern FAILED = Pattern.compile("<testsuite\\s[^>]*\\b(failures|errors)=\"[1-9]");
    /** The counts are in the first tag, and a test's output can make the rest very long. */
    private static final int HEAD_BYTES = 4096;

    private TestReports() {
    }

    static Set<String> failedSince(File folder, long time) throws IOException {
        Set<String> failed = new TreeSet<>();
        File[] reports = folder == null ? null : folder.listFiles();
        for (File report : reports == null ? new File[0] : reports) {
            Matcher name = FILE_NAME.matcher(report.getName());
            if (name.matches() && report.lastModified() >= time && showsFailure(report)) {
                failed.add(name.group(1));
            }
        }
        return failed;
    }

    private static boolean showsFailure(File report) throws IOException {
        try (DataInputStream in = new DataInputStream(Files.newInputStream(report.toPath()))) {
            byte[] head = new byte[(int) Math.min(HEAD_BYTES, report.length())];
            in.readFully(head);
            return FAILED.matcher(new String(head, StandardCharsets.UTF_8)).find();
        }
    }
}
