//! The strategies side by side, as text.

use std::collections::BTreeMap;

use anstyle::Style;
use smm_diagnostics::{clip, printable};
use unicode_width::UnicodeWidthStr;

use super::{Ending, Run};
use crate::paint::{self, Painter};
use crate::sentence::{counted, number};

/// The most characters of a result that fit in a column.
const CELL_CHARS: usize = 16;
const OUTPUT_LINES: usize = 10;
const OUTPUT_LINE_CHARS: usize = 200;

type Cell = (String, Style);

pub(super) fn table(runs: &[Run], main: &str, painter: Painter) -> String {
    let row = |title: &str, cell: &dyn Fn(&Run) -> Cell| {
        let margin = [(String::new(), Style::new()), (title.to_owned(), Style::new())];
        margin.into_iter().chain(runs.iter().map(cell)).collect::<Vec<_>>()
    };
    let mut rows = vec![row("times evaluated", &|run| (run.strategy.clone(), paint::STRONG))];
    rows.extend(expression_rows(runs, main));
    rows.push(row("in all", &|run| {
        tally(Some(run.expressions.iter().map(|count| count.evaluations).sum()))
    }));
    rows.push(row("result", &verdict));
    let details: String = runs.iter().map(|run| detail(run, painter)).collect();
    let all_said = runs.iter().all(|run| short_result(run).is_some());
    align(&rows, painter) + &if all_said { String::new() } else { format!("\n{details}") }
}

fn expression_rows(runs: &[Run], main: &str) -> Vec<Vec<Cell>> {
    let mut expressions = BTreeMap::new();
    for (column, run) in runs.iter().enumerate() {
        for count in &run.expressions {
            let blank = || (&count.expression, vec![None; runs.len()]);
            let (_, counts) = expressions.entry(count.expression.span).or_insert_with(blank);
            counts[column] = Some(count.evaluations);
        }
    }
    let rows = expressions.into_values().map(|(expression, counts)| {
        let position = printable(&expression.position(main)).into();
        let margin = [(position, paint::FAINT), (expression.brief.to_string(), paint::CODE)];
        margin.into_iter().chain(counts.into_iter().map(tally)).collect()
    });
    rows.collect()
}

/// A count, or `-` for an expression that the run never reached.
fn tally(evaluations: Option<u64>) -> Cell {
    match evaluations {
        None => ("-".to_owned(), paint::FAINT),
        Some(0) => ("0".to_owned(), paint::WAITING),
        Some(count) => (number(count), Style::new()),
    }
}

/// The whole output of a run that finished, if it fits in a cell.
fn short_result(run: &Run) -> Option<&str> {
    let output = run.output.strip_suffix('\n').unwrap_or(&run.output);
    let fits = output.chars().count() <= CELL_CHARS && printable(output) == output;
    (fits && matches!(run.ending, Ending::Finished)).then_some(output)
}

fn verdict(run: &Run) -> Cell {
    match run.ending {
        Ending::Finished => (short_result(run).unwrap_or("see below").to_owned(), paint::DONE),
        Ending::Failed { .. } => ("fails".to_owned(), paint::FAILED),
        Ending::Stopped { .. } => ("does not end".to_owned(), paint::FAILED),
    }
}

/// The end of a run's output, and how it failed if it did.
fn detail(run: &Run, painter: Painter) -> String {
    let shown = |line: &str| printable(&clip(line, OUTPUT_LINE_CHARS)).into_owned();
    let skipped = run.output.lines().count().saturating_sub(OUTPUT_LINES);
    let mut lines: Vec<String> = run.output.lines().skip(skipped).map(shown).collect();
    if skipped > 0 {
        let note = format!("… after at least {}:", counted(skipped as u64, "line"));
        lines.insert(0, painter.paint(paint::FAINT, &note));
    }
    let failure = match &run.ending {
        Ending::Finished => None,
        Ending::Failed { kind, message } => Some(format!("fails with {kind}: {message}")),
        Ending::Stopped { message } => Some(format!("does not end: {message}")),
    };
    lines.extend(failure.map(|text| painter.paint(paint::FAILED, &shown(&text))));
    let name = painter.paint(paint::STRONG, &format!("by {:<5}", run.strategy));
    format!("{name}  {}", lines.join("\n          ")).trim_end().to_owned() + "\n"
}

/// Lines the cells up: the expressions on the left, and all else on the right.
fn align(rows: &[Vec<Cell>], painter: Painter) -> String {
    let columns = rows.first().map_or(0, Vec::len);
    let width = |column: usize| rows.iter().map(|row| row[column].0.width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns).map(width).collect();
    let line = |row: &Vec<Cell>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, ((text, style), width))| {
            let (text, padding) = (painter.paint(*style, text), " ".repeat(width - text.width()));
            if column == 1 { text + &padding } else { padding + &text }
        });
        cells.collect::<Vec<_>>().join("   ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
