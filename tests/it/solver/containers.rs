//! A class for [`super::objects`] whose faults are in which container or array a statement writes to.

use super::objects::Template;

pub const CONTAINERS: Template = Template {
    lines: &[
        &["static final List<Integer> KNOWN = new ArrayList<>();"],
        &[
            "static final List<Integer> SPARE = new ArrayList<>();",
            "static final List<Integer> SPARE = KNOWN;",
        ],
        &["static {"],
        &["SPARE.add(1);", "KNOWN.add(1);", "KNOWN.contains(1);"],
        &["SPARE.add(2);"],
        &["}"],
        &["final List<Integer> seen = new ArrayList<>();"],
        &[
            "List<Integer> extra = new ArrayList<>();",
            "List<Integer> extra = seen;",
        ],
        &["List<Integer> late = new LinkedList<>();"],
        &["final Map<Integer, List<Integer>> groups = new HashMap<>();"],
        &["final int[] counts = new int[2];"],
        &["int[] shadow = new int[2];", "int[] shadow = counts;"],
        &["int calls;"],
        &["List<Integer> all() {"],
        &["return new ArrayList<>(seen);", "return seen;"],
        &["}"],
        &["void feed(int a) {"],
        &["calls++;"],
        &["extra.add(a);"],
        &["if (a > 9) {", "if (a >= 0) {"],
        &["late = seen;"],
        &["}"],
        &["late.add(a);"],
        &["List<Integer> sink = extra;", "List<Integer> sink = seen;"],
        &["sink.add(a);"],
        &["all().add(a);"],
        &["groups.put(0, new ArrayList<>());", "groups.put(0, seen);"],
        &["groups.get(0).add(a);"],
        &[
            "List<Integer> view = new ArrayList<>(seen);",
            "List<Integer> view = seen.subList(0, 0);",
            "List<Integer> view = Collections.synchronizedList(seen);",
        ],
        &["view.add(a);"],
        &["shadow[0] += a + 1;"],
        &[
            "Arrays.fill(new int[2], 1, 2, a + 1);",
            "Arrays.fill(counts, 1, 2, a + 1);",
        ],
        &["}"],
        &["}"],
    ],
    views: &[
        "@.KNOWN.size()",
        "@.seen.size()",
        "@.counts[0]",
        "@.counts[1]",
    ],
};
