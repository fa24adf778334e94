//! Whole repairs by the kinds of edit whose holes or clues need a running test.

use crate::support::{JUNIT_4, Sandbox};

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
        format!("import static org.junit.Assert.*;\npublic class MainTest {{\n{methods}}}\n"),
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
