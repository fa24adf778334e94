//! Candidate edits for a suspect statement, cheapest first.
