//! Lays out the plot of how many bugs were repaired within a given time each.

use super::record::{Comparison, Record, Status};
use serde_json::{Value, json};

/// The plotted area, inside the image that `summary.html` draws.
const LEFT: f64 = 40.0;
const RIGHT: f64 = 600.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 200.0;

/// `null` when nothing was repaired.
pub fn repairs_against_time(records: &[Record]) -> Value {
    let times = |counts: fn(&Record) -> bool| {
        let counted = records.iter().filter(|record| counts(record));
        let mut times: Vec<_> = counted.map(|record| record.seconds("repair")).collect();
        times.sort_by(f64::total_cmp);
        times
    };
    let repaired = times(|record| record.status == Status::Repaired);
    let identical = times(|record| record.comparison == Some(Comparison::Identical));
    let Some(&longest) = repaired.last() else {
        return Value::Null;
    };
    let (seconds, bugs) = (ticks(longest), ticks(repaired.len() as f64));
    let x = |value: f64| LEFT + (RIGHT - LEFT) * value / seconds[seconds.len() - 1];
    let y = |value: f64| BOTTOM - (BOTTOM - TOP) * value / bugs[bugs.len() - 1];
    let curve = |times: &[f64]| {
        let mut points = vec![(LEFT, BOTTOM)];
        for (before, &time) in (0..).map(f64::from).zip(times) {
            points.extend([(x(time), y(before)), (x(time), y(before + 1.0))]);
        }
        let end = y(times.len() as f64);
        points.push((RIGHT, end));
        let points: Vec<_> = points
            .iter()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .collect();
        json!({"points": points.join(" "), "count": times.len()})
    };
    json!({
        "x_ticks": seconds.iter().map(|&tick| (tick as u64, x(tick))).collect::<Vec<_>>(),
        "y_ticks": bugs.iter().map(|&tick| (tick as u64, y(tick))).collect::<Vec<_>>(),
        "repaired": curve(&repaired),
        "identical": curve(&identical),
    })
}

/// Round whole numbers from 0 to `largest` or just past it: between two and seven of them.
fn ticks(largest: f64) -> Vec<f64> {
    let rough = (largest / 6.0).max(1.0);
    let power = 10_f64.powf(rough.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
    let step = steps.find(|&step| step >= rough).unwrap_or(10.0 * power);
    let last = (largest / step).ceil().max(1.0) as u32;
    (0..=last).map(|index| f64::from(index) * step).collect()
}

#[cfg(test)]
mod tests {
    use super::ticks;

    #[test]
    fn ticks_are_round_and_reach_the_largest_value() {
        assert_eq!(ticks(0.0), [0.0, 1.0]);
        assert_eq!(ticks(3.0), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(ticks(173.4), [0.0, 50.0, 100.0, 150.0, 200.0]);
    }
}
