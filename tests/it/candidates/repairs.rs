//! Whole repairs by the kinds of edit whose holes or clues need a running test.

use crate::support::{JUNIT_4, Run, Sandbox};

/// The lines that the first patch adds to a class of these members, which the statements test.
fn repaired(members: &str, tests: &[&str]) -> Vec<String> {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    project.write(
        "src/main/java/Main.java",
        format!("import java.io.*;\n\npublic class Main {{\n{members}\n}}\n"),
    );
    let method = |(index, body)| {
        format!("@org.junit.Test public void t{index}() throws Exception {{\n{body}\n}}\n")
    };
    let methods: String = tests.iter().enumerate().map(method).collect();
    project.write(
        "src/test/java/MainTest.java",
        format!("import java.io.*;\nimport static org.junit.Assert.*;\npublic class MainTest {{\n{methods}}}\n"),
    );
    let diff = project.repair(&[]).expect(0).diff();
    let added = diff
        .lines()
        .filter(|line| !line.starts_with("+++"))
        .filter_map(|line| line.strip_prefix('+'));
    added.map(|line| line.trim().to_owned()).collect()
}

#[test]
fn a_missing_skip_is_inserted() {
    let main = "static int port(byte[] frame) throws IOException {
        DataInput in = new DataInputStream(new ByteArrayInputStream(frame));
        return in.readUnsignedShort();
    }";
    let tests = [
        "assertEquals(0x1f90, Main.port(new byte[] {9, 8, 7, 0x1f, (byte) 0x90}));",
        "assertEquals(0x0135, Main.port(new byte[] {1, 2, 3, 1, 0x35, 4}));",
    ];
    assert_eq!(repaired(main, &tests), ["in.skipBytes(3);"]);
}

#[test]
fn a_missing_case_joins_its_branch() {
    let main = "enum Type { LOGIN, GPS, GPS_2, ALARM }
    static String kind(Type type) {
        switch (type) {
            case LOGIN:
                return \"login\";
            case GPS:
                return \"position\";
            default:
                return null;
        }
    }";
    let tests = [
        "assertEquals(\"position\", Main.kind(Main.Type.GPS_2));",
        "assertNull(Main.kind(Main.Type.ALARM));",
        "assertEquals(\"position\", Main.kind(Main.Type.GPS));",
    ];
    assert_eq!(repaired(main, &tests), ["case GPS_2:"]);
}

#[test]
fn a_pattern_in_a_static_initializer_learns_a_sign() {
    let main = r#"static final java.util.regex.Pattern FIX = java.util.regex.Pattern.compile("T,(\\d+),[AV]");
    static String level(String line) {
        java.util.regex.Matcher fix = FIX.matcher(line);
        return fix.matches() ? fix.group(1) : null;
    }"#;
    let tests = [
        r#"assertEquals("-71", Main.level("T,-71,A"));"#,
        r#"assertEquals("5", Main.level("T,5,V"));"#,
    ];
    assert!(repaired(main, &tests)[0].ends_with(r#"compile("T,(-?\\d+),[AV]");"#));
}

#[test]
fn a_string_is_corrected_where_the_failure_shows_it_wrong() {
    let main =
        "static String request(String path) {\n return \"GET \" + path + \" HTTP/1.1\\n\";\n }";
    let tests = [r#"assertEquals("GET /a HTTP/1.1\r\n", Main.request("/a"));"#];
    assert_eq!(
        repaired(main, &tests),
        [r#"return "GET " + path + " HTTP/1.1\r\n";"#]
    );
}

#[test]
fn the_awaited_exception_takes_the_place_of_another() {
    let main = "static int port(int number) {
        if (number > 65535) {
            throw new IllegalStateException(\"no port\");
        }
        return number;
    }";
    let tests = [
        "assertThrows(IndexOutOfBoundsException.class, () -> Main.port(70000));",
        "assertEquals(80, Main.port(80));",
    ];
    assert_eq!(
        repaired(main, &tests),
        ["throw new IndexOutOfBoundsException(\"no port\");"]
    );
}

#[test]
fn a_new_catch_throws_the_awaited_exception() {
    let main = "static int port(String text) throws IOException {
        int port = Integer.parseInt(text);
        return port & 0xffff;
    }";
    let tests = [
        "assertThrows(IOException.class, () -> Main.port(\"http\"));",
        "assertThrows(IOException.class, () -> Main.port(\"99999999999\"));",
        "assertThrows(IOException.class, () -> Main.port(\"8x\"));",
        "assertEquals(8080, Main.port(\"8080\") + Main.port(\"0\") + Main.port(\"00000000000\"));",
    ];
    let expected = [
        "try {",
        "int port = Integer.parseInt(text);",
        "return port & 0xffff;",
        "} catch (NumberFormatException e) {",
        "throw new IOException(e.getMessage(), e);",
        "}",
    ];
    assert_eq!(repaired(main, &tests), expected);
}

#[test]
fn a_release_that_an_exception_skips_goes_into_a_finally() {
    let main = "final java.util.concurrent.Semaphore slots = new java.util.concurrent.Semaphore(2);
    int send(java.util.concurrent.Callable<Integer> link) throws Exception {
        slots.acquire();
        int sent = link.call();
        slots.release();
        return sent;
    }";
    let tests = [
        "Main main = new Main();
        assertThrows(IOException.class, () -> main.send(() -> { throw new IOException(); }));
        assertEquals(2, main.slots.availablePermits());",
        "Main main = new Main();
        assertEquals(1, main.send(main.slots::availablePermits));
        assertEquals(2, main.slots.availablePermits());",
    ];
    let expected = [
        "try {",
        "int sent = link.call();",
        "return sent;",
        "} finally {",
        "slots.release();",
        "}",
    ];
    assert_eq!(repaired(main, &tests), expected);
}

#[test]
fn a_builder_gets_its_missing_link() {
    let main = "static class Flags {
        private int bits;
        Flags urgent() { bits |= 32; return this; }
        Flags ack() { bits |= 16; return this; }
        Flags syn() { bits |= 2; return this; }
        int build() { return bits; }
    }
    static int open() {
        return new Flags().syn().build();
    }
    static int accept() {
        return new Flags().syn().build();
    }";
    let tests = [
        "assertEquals(18, Main.accept());",
        "assertEquals(2, Main.open());",
    ];
    assert_eq!(
        repaired(main, &tests),
        ["return new Flags().syn().ack().build();"]
    );
}

#[test]
fn a_recursion_without_end_keeps_its_base_case() {
    let main = "static String halves(String text) {
        if (text.length() == 0) {
            return text;
        }
        int middle = text.length() / 2;
        return halves(text.substring(middle)) + halves(text.substring(0, middle));
    }";
    let tests = [
        r#"assertEquals("ptth", Main.halves("http"));"#,
        r#"assertEquals("tenlet", Main.halves("telnet"));"#,
    ];
    assert_eq!(repaired(main, &tests), ["if (text.length() <= 1) {"]);
}

#[test]
fn a_term_that_is_in_the_way_is_dropped_and_not_made_zero() {
    let main = "record Window(String text, int position) { }
    static int find(Window data, Window key, int start) {
        int found = data.text().substring(start).indexOf(key.text());
        return data.position() + start + found;
    }";
    let tests = [
        r#"assertEquals(3, Main.find(new Main.Window("GET /a", 4), new Main.Window(" ", 0), 2));"#,
        r#"assertEquals(5, Main.find(new Main.Window("GET /a", 3), new Main.Window("a", 0), 1));"#,
    ];
    assert_eq!(repaired(main, &tests), ["return start + found;"]);
}

#[test]
fn the_second_of_two_like_reads_is_deleted_without_a_doubt() {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    let main = "class Tags {
    static void read(java.nio.ByteBuffer in, java.util.Map<String, Byte> tags) {
        tags.put(\"hops\", in.get());
        tags.put(\"hops\", in.get());
    }\n}\n";
    project.write("src/main/java/Tags.java", main);
    let test = "public class TagsTest {
        @org.junit.Test public void reads() {
            java.util.Map<String, Byte> tags = new java.util.HashMap<>();
            Tags.read(java.nio.ByteBuffer.wrap(new byte[] {7}), tags);
            org.junit.Assert.assertEquals(java.util.Map.of(\"hops\", (byte) 7), tags);
        }
    }";
    project.write("src/test/java/TagsTest.java", test);
    let report = project.repair(&[]).expect(0).json();
    let patch = &report["patches"][0];
    assert!(
        patch["summary"]
            .as_str()
            .unwrap()
            .contains("eletes `tags.put"),
        "{patch}"
    );
    let evidence = patch["evidence"].to_string();
    assert!(
        !evidence.contains("drops") && !evidence.contains("any longer"),
        "{evidence}"
    );
}

#[test]
fn a_statement_is_feasible_once_a_candidate_there_has_passed() {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    let main = "class Ports {\n    static String host(String line) {\n        return line.split(\".\")[0];\n    }\n}\n";
    project.write("src/main/java/Ports.java", main);
    let test = "public class PortsTest {
        @org.junit.Test public void hostOnAnotherThread() throws Exception {
            var task = new java.util.concurrent.FutureTask<>(() -> Ports.host(\"gw.lan\"));
            new Thread(task).start();
            org.junit.Assert.assertEquals(\"gw\", task.get());
        }
    }";
    project.write("src/test/java/PortsTest.java", test);
    let verdict = |run: Run| run.expect(0).json()["suspects"][0]["verdict"].clone();
    let mut localize = project.command();
    assert_eq!(
        verdict(Run::of(localize.args(["localize", "--format=json"]))),
        "unknown"
    );
    assert_eq!(verdict(project.repair(&[])), "feasible");
    assert_eq!(verdict(project.repair(&["--no-solver"])), "unknown");
}

#[test]
fn a_clause_is_mended_and_not_switched_off_by_another_flag() {
    let main = "boolean anyType, anyPort = true, anyHost = true, anyVlan = true, anyZone = true, anyUser = true;
    int type;
    Main(int type) { this.type = type; }
    boolean isOpen() { return anyType && anyPort && anyHost && anyVlan && anyZone && anyUser; }
    boolean isSame(Main other) {
        if (anyType != other.anyType || (anyType == false && type == other.type)) {
            return false;
        }
        return true;
    }";
    let tests = ["assertTrue(new Main(6).isSame(new Main(6)));"];
    let flags = ["anyPort", "anyHost", "anyVlan", "anyZone", "anyUser"];
    let added = repaired(main, &tests).concat();
    assert!(!flags.iter().any(|flag| added.contains(flag)), "{added}");
}

#[test]
fn a_helper_is_taken_from_a_neighbouring_file() {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    let units = "package util;
    public class Units {
        public static double knots(double kph) { return kph / 1.852; }
    }";
    project.write("src/main/java/util/Units.java", units);
    for (class, import, speed) in [
        ("Text", "import util.Units;\n", "Units.knots(raw)"),
        ("Binary", "", "raw"),
    ] {
        project.write(
            format!("src/main/java/gps/{class}.java"),
            format!("package gps;\n\n{import}public class {class} {{\n    public static double speed(int raw) {{\n        return {speed};\n    }}\n}}\n"),
        );
    }
    let test = "public class BinaryTest {
        @org.junit.Test public void speedIsInKnots() {
            org.junit.Assert.assertEquals(53.996, gps.Binary.speed(100), 0.001);
            org.junit.Assert.assertEquals(3.780, gps.Binary.speed(7), 0.001);
        }
    }";
    project.write("src/test/java/BinaryTest.java", test);
    let diff = project.repair(&[]).expect(0).diff();
    assert!(
        diff.contains("+import util.Units;") && diff.contains("return Units.knots(raw);"),
        "{diff}"
    );
}

#[test]
fn a_check_is_taken_from_the_sibling_method() {
    let main = "static int first(String list) {
        if (list.startsWith(\"#\")) {
            return -7;
        }
        return Integer.parseInt(list.split(\",\")[0]);
    }
    static int second(String line) {
        return Integer.parseInt(line.split(\",\")[1]);
    }";
    let tests = [
        "assertEquals(-7, Main.second(\"#1,2\"));",
        "assertEquals(4, Main.second(\"3,4\"));",
        "assertEquals(2, Main.second(\"11,2\"));",
    ];
    assert_eq!(
        repaired(main, &tests),
        ["if (line.startsWith(\"#\")) {", "return -7;", "}"]
    );
}

#[test]
fn both_sides_of_a_comparison_change_together() {
    let main = "int srcPort, dstPort;
    Main(int srcPort, int dstPort) { this.srcPort = srcPort; this.dstPort = dstPort; }
    boolean hasSameTarget(Main other) {
        return srcPort == other.srcPort;
    }";
    let tests = ["assertFalse(new Main(1, 80).hasSameTarget(new Main(1, 443)));"];
    assert_eq!(repaired(main, &tests), ["return dstPort == other.dstPort;"]);
}

#[test]
fn a_statement_that_undoes_a_branch_becomes_its_else() {
    let main = "static int port(boolean isSecure, int plain, int secure) {
        int port = 0;
        if (isSecure) {
            port = secure;
        }
        port = plain;
        return port;
    }";
    let tests = [
        "assertEquals(443, Main.port(true, 80, 443));",
        "assertEquals(80, Main.port(false, 80, 443));",
    ];
    assert_eq!(repaired(main, &tests), ["} else {", "port = plain;"]);
}

#[test]
fn equals_gets_the_field_that_it_leaves_out() {
    let class = |comparisons: &str| {
        format!(
            "final int port; final String host;
            Main(int port, String host) {{ this.port = port; this.host = host; }}
            public boolean equals(Object object) {{
                if (!(object instanceof Main)) return false;
                Main other = (Main) object;
                {comparisons}
            }}"
        )
    };
    let tests = [
        "assertNotEquals(new Main(80, \"a\"), new Main(80, \"b\"));",
        "assertEquals(new Main(80, \"a\"), new Main(80, \"a\"));",
    ];
    for (comparisons, added) in [
        (
            "return port == other.port;",
            "return port == other.port && Objects.equals(host, other.host);",
        ),
        (
            "if (port != other.port) return false;\nreturn true;",
            "if (!Objects.equals(host, other.host)) return false;",
        ),
    ] {
        let lines = repaired(&class(comparisons), &tests).join(" ");
        assert_eq!(lines, format!("import java.util.Objects; {added}"));
    }
}
