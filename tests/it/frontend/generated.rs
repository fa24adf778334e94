//! The IR of generated programs computes what the JVM computes.

use super::interpreter::{Interpreter, Value};
use super::load_all;
use super::programs::Generator;
use crate::support::{Run, Sandbox, jdk_tool};

const METHODS: usize = 120;
const INPUTS: [(i32, i32); 6] = [
    (0, 0),
    (1, 2),
    (-7, 3),
    (i32::MIN, -1),
    (70_000, 255),
    (13, 0),
];

fn program() -> String {
    let mut generator = Generator::new(1);
    let methods: String = (0..METHODS)
        .map(|index| generator.method(&format!("m{index}")))
        .collect();
    let inputs = INPUTS.map(|(a, b)| format!("{{{a}, {b}}}")).join(", ");
    format!(
        "class Program {{
            static long total;
            static int twice(int x, long y) {{ total += y; return x * 2; }}
            {methods}
            public static void main(String[] arguments) throws Exception {{
                for (int index = 0; index < {METHODS}; index++) {{
                    for (int[] input : new int[][] {{{inputs}}}) {{
                        var method = Program.class.getDeclaredMethod(\"m\" + index, int.class, int.class);
                        try {{
                            System.out.println(method.invoke(null, input[0], input[1]));
                        }} catch (java.lang.reflect.InvocationTargetException e) {{
                            System.out.println(e.getCause().getClass().getSimpleName());
                        }}
                    }}
                }}
            }}
        }}"
    )
}

#[test]
fn the_interpreter_agrees_with_the_jvm() {
    let project = Sandbox::empty();
    project.write("src/Program.java", program());
    project.javac(&["src"], "named", &["-g"]);
    project.javac(&["src"], "stripped", &["-g:none"]);
    let mut java = jdk_tool("java");
    let printed = Run::of(
        java.args(["-cp", "named", "Program"])
            .current_dir(&project.root),
    );
    let printed = printed.expect(0).stdout;
    let exceptions = printed.matches("Exception").count();
    assert!(
        (1..METHODS * INPUTS.len() / 2).contains(&exceptions),
        "{exceptions} exceptions"
    );

    for classes in ["named", "stripped"] {
        let class = load_all(&project.path(classes)).remove(0);
        let mut expected = printed.lines();
        for index in 0..METHODS {
            for (a, b) in INPUTS {
                let (name, arguments) = (format!("m{index}"), vec![Value::Int(a), Value::Int(b)]);
                let result = match Interpreter::new(&class).call(&name, arguments) {
                    Ok(Value::Long(result)) => result.to_string(),
                    Ok(other) => format!("{other:?}"),
                    Err(thrown) => thrown.into(),
                };
                assert_eq!(
                    Some(&*result),
                    expected.next(),
                    "{classes} {name}({a}, {b})"
                );
            }
        }
    }
}
