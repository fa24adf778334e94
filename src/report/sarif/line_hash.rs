//! The fingerprint by which GitHub's code scanning knows a line again after the file has changed.
//!
//! Its upload action warns about any other value than the one that it computes itself.

/// How many UTF-16 units count, from the start of the line on and without blanks.
const WINDOW: usize = 100;
const BASE: u64 = 37;
const END_OF_FILE: u16 = u16::MAX;

/// The hash, and which of the lines with that hash this one is. Lines count from 1.
pub fn of(source: &[u8], line: u32) -> Option<String> {
    let text = String::from_utf8_lossy(source).replace("\r\n", "\n");
    let text = text.replace('\r', "\n").replace([' ', '\t'], "");
    let units: Vec<u16> = text.encode_utf16().chain([END_OF_FILE]).collect();
    let starts = (0..units.len()).filter(|&at| at == 0 || units[at - 1] == u16::from(b'\n'));
    let hashes: Vec<u64> = (starts.take(line as usize).map(|at| hash(&units[at..]))).collect();
    let own = hashes.get((line as usize).checked_sub(1)?)?;
    let place = hashes.iter().filter(|other| *other == own).count();
    Some(format!("{own:x}:{place}"))
}

fn hash(units: &[u16]) -> u64 {
    let padded = units.iter().chain(std::iter::repeat(&0)).take(WINDOW);
    padded.fold(0, |sum, &unit| {
        sum.wrapping_mul(BASE).wrapping_add(unit.into())
    })
}

#[cfg(test)]
mod tests {
    use super::of;

    #[test]
    fn agrees_with_the_upload_action_on_an_empty_file() {
        assert_eq!(of(b"", 1).unwrap(), "c129715d7a2bc9a3:1");
        assert_eq!([of(b"", 0), of(b"", 2)], [None, None]);
    }

    #[test]
    fn survives_new_lines_above_and_another_layout() {
        let own = of(b"a();\nb(1, 2);\n", 2);
        assert_eq!(own, of(b"// New.\r\na();\r\n\tb(1,2);\r\n", 3));
        assert_ne!(own, of(b"a();\nb(2, 1);\n", 2));
    }

    #[test]
    fn tells_equal_lines_apart() {
        let source = "count++;\n".repeat(40);
        let [first, third] = [1, 3].map(|line| of(source.as_bytes(), line).unwrap());
        assert_eq!(third, first.replace(":1", ":3"));
    }
}
