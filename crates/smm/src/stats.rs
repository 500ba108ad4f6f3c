//! What `--stats` and `:time` report.

use std::time::Duration;

use serde_json::json;
use smm_driver::Stats;

use crate::terminal::Terminal;

/// Reports the work done between two readings of a machine's counters.
pub(crate) fn report(terminal: &mut Terminal, time: Duration, before: &Stats, after: &Stats) {
    let during = |counter: fn(&Stats) -> u64| counter(after).saturating_sub(counter(before));
    let seconds = time.as_secs_f64();
    let steps = during(|stats| stats.steps);
    let made = during(|stats| stats.suspensions_made);
    let evaluated = during(|stats| stats.suspensions_evaluated);
    let minor = during(|stats| stats.minor_collections);
    let major = during(|stats| stats.major_collections);
    let mebibytes = after.peak_heap as f64 / f64::from(1 << 20);
    let lines = [
        ("time", format!("{seconds:.3} s")),
        ("steps", steps.to_string()),
        ("suspensions", format!("{made} made, {evaluated} evaluated")),
        ("collections", format!("{minor} minor, {major} major")),
        ("peak heap", format!("{mebibytes:.1} MiB")),
    ];
    if !terminal.is_json() {
        let table = lines.map(|(name, figure)| format!("{name:<12} {figure}\n"));
        return terminal.write_message(&table.concat());
    }
    let message = lines.map(|(name, figure)| format!("{name}: {figure}")).join("; ");
    let note = json!({
        "severity": "note", "kind": "Stats", "message": message,
        "file": null, "line": null, "column": null,
        "seconds": seconds, "steps": steps,
        "suspensions_made": made, "suspensions_evaluated": evaluated,
        "minor_collections": minor, "major_collections": major,
        "peak_heap": after.peak_heap,
    });
    terminal.write_message(&format!("{note}\n"));
}
