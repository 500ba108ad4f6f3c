//! What `--stats` and `:time` report.

use std::time::Duration;

use serde_json::json;
use smm_driver::{HeapShare, Stats};

use crate::terminal::Terminal;

/// Reports the work done between two readings of a machine's counters.
pub(crate) fn report(
    terminal: &mut Terminal,
    time: Duration,
    before: &Stats,
    after: &Stats,
    census: &[HeapShare],
) {
    let during = |counter: fn(&Stats) -> u64| counter(after).saturating_sub(counter(before));
    let seconds = time.as_secs_f64();
    let steps = during(|stats| stats.steps);
    let made = during(|stats| stats.suspensions_made);
    let evaluated = during(|stats| stats.suspensions_evaluated);
    let minor = during(|stats| stats.minor_collections);
    let major = during(|stats| stats.major_collections);
    let mebibytes = after.peak_heap as f64 / f64::from(1 << 20);
    let pieces = during(|stats| stats.native_pieces);
    let native_bytes = after.native_bytes.saturating_sub(before.native_bytes);
    let native_seconds = after.native_time.saturating_sub(before.native_time).as_secs_f64();
    let kibibytes = native_bytes as f64 / 1024.0;
    let lines = [
        ("time", format!("{seconds:.3} s")),
        ("steps", steps.to_string()),
        ("suspensions", format!("{made} made, {evaluated} evaluated")),
        ("collections", format!("{minor} minor, {major} major")),
        (
            "native code",
            format!("{pieces} pieces, {kibibytes:.1} KiB, compiled in {native_seconds:.3} s"),
        ),
        ("peak heap", format!("{mebibytes:.1} MiB")),
    ];
    if !terminal.is_json() {
        let table = lines.map(|(name, figure)| format!("{name:<12} {figure}\n"));
        let shares = census.iter().map(|share| format!("{:<12} {}\n", "", describe(share)));
        return terminal.write_message(&table.into_iter().chain(shares).collect::<String>());
    }
    let message = lines.map(|(name, figure)| format!("{name}: {figure}")).join("; ");
    let note = json!({
        "severity": "note", "kind": "Stats", "message": message,
        "file": null, "line": null, "column": null,
        "seconds": seconds, "steps": steps,
        "suspensions_made": made, "suspensions_evaluated": evaluated,
        "minor_collections": minor, "major_collections": major,
        "native_pieces": pieces, "native_bytes": native_bytes, "native_seconds": native_seconds,
        "peak_heap": after.peak_heap,
        "census": census.iter().map(to_json).collect::<Vec<_>>(),
    });
    terminal.write_message(&format!("{note}\n"));
}

fn describe(share: &HeapShare) -> String {
    let place = share.place.as_ref().map(|it| format!("{}:{}:{}: ", it.file, it.line, it.column));
    let holder = share.holder.as_ref().map(|name| format!(", held by {name}"));
    [place, Some(share.description.clone()), holder].into_iter().flatten().collect()
}

fn to_json(share: &HeapShare) -> serde_json::Value {
    let place = share.place.as_ref();
    json!({
        "kind": share.kind, "count": share.count, "bytes": share.bytes,
        "message": share.description, "holder": share.holder,
        "file": place.map(|it| &it.file),
        "line": place.map(|it| it.line), "column": place.map(|it| it.column),
    })
}
