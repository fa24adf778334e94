package dev.netrep.plugin;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads which classes failed, and how long they took, from the JUnit XML reports of Gradle and Surefire. */
final class TestReports {
    /** Newer versions of Gradle number the reports of a class that runs more than once, as in a suite. */
    private static final Pattern FILE_NAME =
            Pattern.compile("TEST-([\\p{javaJavaIdentifierPart}.]+)(-\\d+)?\\.xml");
    private static final Pattern FAILED = Pattern.compile("<testsuite\\s[^>]*\\b(failures|errors)=\"[1-9]");
    /** Older versions of Surefire put commas between the thousands. */
    private static final Pattern SECONDS =
            Pattern.compile("<testsuite\\s[^>]*\\btime=\"(\\d[\\d,]*(\\.\\d+)?)\"");
    /** The counts are in the first tag, and a test's output can make the rest very long. */
    private static final int HEAD_BYTES = 4096;

    private TestReports() {
    }

    static Set<String> failedSince(File folder, long time) throws IOException {
        Set<String> failed = new TreeSet<>();
        for (Map.Entry<File, String> report : classesIn(folder).entrySet()) {
            if (report.getKey().lastModified() >= time && FAILED.matcher(head(report.getKey())).find()) {
                failed.add(report.getValue());
            }
        }
        return failed;
    }

    /** How long each class took. An old report is still a fair guess. */
    static Map<String, Integer> millis(File folder) throws IOException {
        Map<String, Integer> millis = new TreeMap<>();
        for (Map.Entry<File, String> report : classesIn(folder).entrySet()) {
            Matcher time = SECONDS.matcher(head(report.getKey()));
            if (time.find()) {
                int taken = (int) (Double.parseDouble(time.group(1).replace(",", "")) * 1000);
                millis.merge(report.getValue(), taken, Math::max);
            }
        }
        return millis;
    }

    /** Each report with the class that it is about. */
    private static Map<File, String> classesIn(File folder) {
        Map<File, String> found = new TreeMap<>();
        File[] reports = folder == null ? null : folder.listFiles();
        for (File report : reports == null ? new File[0] : reports) {
            Matcher name = FILE_NAME.matcher(report.getName());
            if (name.matches() && report.isFile() && report.canRead()) {
                found.put(report, name.group(1));
            }
        }
        return found;
    }

    private static String head(File report) throws IOException {
        try (DataInputStream in = new DataInputStream(Files.newInputStream(report.toPath()))) {
            byte[] head = new byte[(int) Math.min(HEAD_BYTES, report.length())];
            in.readFully(head);
            return new String(head, StandardCharsets.UTF_8);
        }
    }
}
