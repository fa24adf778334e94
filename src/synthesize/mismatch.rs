//! Reads the expected and the actual value from a failure's message.

/// The two values of a failed assertion, as text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    pub expected: String,
    pub actual: String,
}

impl Mismatch {
    pub fn new(expected: &str, actual: &str) -> Self {
        Self {
            expected: expected.into(),
            actual: actual.into(),
        }
    }

    /// How much later the expected time is, if both values are a date and a time of day in the order of ISO 8601.
    pub(super) fn seconds_apart(&self) -> Option<i64> {
        Some(seconds(&self.expected)? - seconds(&self.actual)?)
    }

    /// The two values in a message of JUnit, TestNG, Hamcrest or AssertJ.
    pub(crate) fn in_message(message: &str) -> Option<Self> {
        const FORMS: [[&str; 3]; 6] = [
            ["expected:<", "> but was:<", ">"],
            ["expected: <", "> but was: <", ">"],
            ["expected [", "] but found [", "]"],
            ["Expected: is ", "\n     but: was ", ""],
            ["Expected: ", "\n     but: was ", ""],
            ["expected: ", "\n but was: ", ""],
        ];
        let (expected, actual) = FORMS.iter().find_map(|[start, middle, end]| {
            let (expected, rest) = message.split_once(start)?.1.split_once(middle)?;
            Some((expected, &rest[..rest.rfind(end)?]))
        })?;
        let inside = |open, close| {
            Some((
                expected.strip_prefix(open)?.strip_suffix(close)?,
                actual.strip_prefix(open)?.strip_suffix(close)?,
            ))
        };
        let (expected, actual) = inside('"', '"')
            .or_else(|| inside('<', '>'))
            .unwrap_or((expected, actual));
        if !message.contains("> but was:<") {
            return Some(Self::new(expected, actual));
        }
        // JUnit 4 puts brackets around the part in which two strings differ, and cuts the rest short.
        let length = |(a, b): (char, char)| (a == b).then(|| a.len_utf8());
        let same_start: usize = expected.chars().zip(actual.chars()).map_while(length).sum();
        let ends = expected.chars().rev().zip(actual.chars().rev());
        let same_end: usize = ends.map_while(length).sum();
        let unmarked = |text: &str| {
            let (before, rest) = text.split_at_checked(same_start)?;
            let (middle, after) = rest.split_at_checked(rest.len().checked_sub(same_end)?)?;
            let (before, after) = (before.strip_suffix('[')?, after.strip_prefix(']')?);
            Some(
                [
                    before.trim_start_matches("..."),
                    middle,
                    after.trim_end_matches("..."),
                ]
                .concat(),
            )
        };
        Some(match unmarked(expected).zip(unmarked(actual)) {
            Some((expected, actual)) => Self::new(&expected, &actual),
            None => Self::new(expected, actual),
        })
    }
}

/// Counted from some day long ago.
fn seconds(time: &str) -> Option<i64> {
    let fields = time.get(..19)?.split(['-', ' ', 'T', ':']);
    let fields: Vec<i64> = fields
        .map(|field| field.parse().ok())
        .collect::<Option<_>>()?;
    let [
        year @ 0..=9999,
        month @ 1..=12,
        day @ 1..=31,
        hour @ 0..=24,
        minute @ 0..60,
        second @ 0..=60,
    ] = fields[..]
    else {
        return None;
    };
    // In a year that begins with March, the leap day comes last, and five months have 153 days.
    let (year, month) = (year - i64::from(month < 3), (month + 9) % 12);
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    Some(((days * 24 + hour) * 60 + minute) * 60 + second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_the_distance_of_two_times() {
        for (expected, actual, seconds) in [
            (
                "2023-07-18 02:10:08.000",
                "2023-07-18 10:10:08.000",
                Some(-28_800),
            ),
            (
                "2000-01-01T00:00:00Z",
                "1970-01-01T00:00:00Z",
                Some(946_684_800),
            ),
            ("2024-03-01T00:00:01", "2024-02-28T00:00:00", Some(172_801)),
            (
                "1970-01-01T00:00:00",
                "1900-01-01T00:00:00",
                Some(2_208_988_800),
            ),
            ("2024-03-01", "2024-02-28", None),
            ("9999999-1-1 1:1:111", "2024-02-28T00:00:00", None),
        ] {
            assert_eq!(
                Mismatch::new(expected, actual).seconds_apart(),
                seconds,
                "{expected}"
            );
        }
    }

    #[test]
    fn reads_both_values_from_each_framework() {
        for (message, expected, actual) in [
            (
                "expected:<http:/[/]a> but was:<http:/[]a>",
                "http://a",
                "http:/a",
            ),
            (
                "id expected:<...ab[é]cd...> but was:<...ab[è]cd...>",
                "abécd",
                "abècd",
            ),
            ("expected:<[1, 2]> but was:<[1, 3]>", "[1, 2]", "[1, 3]"),
            ("expected:<5> but was:<55>", "5", "55"),
            ("expected: <a> b> but was: <a b>", "a> b", "a b"),
            ("expected [1.5] but found [15.0]", "1.5", "15.0"),
            ("\nExpected: is \"a\"\n     but: was \"b\"", "a", "b"),
            ("\nexpected: \"a\"\n but was: \"b\"", "a", "b"),
        ] {
            assert_eq!(
                Mismatch::in_message(message),
                Some(Mismatch::new(expected, actual)),
                "{message}"
            );
        }
        assert_eq!(Mismatch::in_message("expected: not <null>"), None);
    }
}
