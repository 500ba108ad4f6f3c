//! A trace as one self-contained web page. The scripts under `page/` read the [`Data`] in it.

use std::collections::VecDeque;
use std::io;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
use smm_diagnostics::{SourceFile, Span, printable};
use smm_driver::{Console, Language, Options, Source};

use super::Renderer;
use super::listing::{Mark, Marked, escape, listing};
use crate::event::{Event, Excerpt, Timing};
use crate::narrator::{Narrator, subject};
use crate::outline::comments;
use crate::sentence::{Phrase, Sentence, counted};
use crate::summary::Line;

const TEMPLATE: &str = include_str!("../../page/index.html");
const STYLE: &str = include_str!("../../page/style.css");
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("../../page/timeline.js"),
    include_str!("../../page/list.js"),
    include_str!("../../page/views.js"),
    include_str!("../../page/controls.js"),
);

/// How many of the last lines of output the page keeps once recording has stopped.
const LATE_OUTPUT_LINES: usize = 1000;

#[derive(Serialize)]
struct Data<'p> {
    strategy: &'p str,
    notice: &'p str,
    phrases: Vec<&'p Phrase>,
    places: Vec<Place>,
    suspensions: &'p [Made],
    events: &'p [Step],
    summary: &'p [SummaryLine],
}

/// A sentence, as indices of phrases.
type Says = Vec<usize>;

#[derive(Serialize)]
struct Place {
    text: String,
    r#where: String,
}

#[derive(Serialize)]
struct Made {
    place: usize,
    role: Says,
    shared: bool,
}

#[derive(Serialize)]
struct Step {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<usize>,
    /// The place that demands or fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    by: Option<usize>,
    /// The value or the output.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    says: Says,
}

#[derive(Serialize)]
struct SummaryLine {
    item: bool,
    says: Says,
}

pub(super) struct Page {
    main: SourceFile,
    language: Language,
    strategy: String,
    narrator: Narrator,
    phrases: IndexSet<Phrase>,
    places: IndexMap<Span, Excerpt>,
    suspensions: Vec<Made>,
    steps: Vec<Step>,
    /// Why recording stopped, if it has.
    notice: String,
    late_output: VecDeque<Event>,
    lines_dropped: u64,
}

impl Page {
    pub(super) fn new(source: &Source, options: &Options) -> Self {
        let course = if options.course { ", course rules" } else { "" };
        let strategy = match options.language {
            Language::Scheme => format!("call by {}{course}", options.strategy),
            Language::L1 => format!("L1++{course}"),
            language => format!("{language}{course}"),
        };
        Self {
            main: SourceFile::new(source.name(), source.contents()),
            language: options.language,
            strategy,
            narrator: Narrator::default(),
            phrases: IndexSet::new(),
            places: IndexMap::new(),
            suspensions: Vec::new(),
            steps: Vec::new(),
            notice: String::new(),
            late_output: VecDeque::new(),
            lines_dropped: 0,
        }
    }

    fn says(&mut self, sentence: Sentence) -> Says {
        sentence.0.into_iter().map(|phrase| self.phrases.insert_full(phrase).0).collect()
    }

    fn place(&mut self, excerpt: &Excerpt) -> usize {
        self.places.insert_full(excerpt.span, excerpt.clone()).0
    }

    fn push(&mut self, event: &Event) {
        if let Event::Suspend(suspension) = event {
            let place = self.place(&suspension.expression);
            let role = self.says(subject(suspension));
            self.suspensions.push(Made { place, role, shared: suspension.timing != Timing::Name });
        }
        let text = match event {
            Event::Value { value, .. } => Some(printable(value).into()),
            Event::Output { text } => Some(text.clone()),
            _ => None,
        };
        let id = event.suspension().map(|suspension| suspension.id);
        let by = event.cause().map(|cause| self.place(cause));
        let sentence = self.narrator.tell(event);
        let says = self.says(sentence);
        self.steps.push(Step { kind: event.name(), id, by, text, says });
    }

    fn push_late_output(&mut self) {
        while let Some(event) = self.late_output.pop_front() {
            self.push(&event);
        }
    }

    fn listings(&self, files: &[&SourceFile]) -> String {
        let list = |file: &SourceFile| {
            let places =
                self.places.values().enumerate().filter(|(_, at)| &*at.file == file.name());
            let places = places.map(|(index, at)| (at.span, Marked::Place(index)));
            let scheme = if self.language == Language::Scheme { file.text() } else { "" };
            let comments = comments(scheme).map(|span| (span, Marked::Comment));
            let marks =
                places.chain(comments).map(|(span, what)| Mark { range: span.range(), what });
            listing(file.text(), marks.collect())
        };
        let mut html = list(&self.main);
        for file in files.iter().filter(|file| file.name() != self.main.name()) {
            html += &format!("<h3>{}</h3>{}", escape(file.name()), list(file));
        }
        html
    }

    fn data(&self, summary: &[SummaryLine]) -> serde_json::Result<String> {
        let place = |at: &Excerpt| Place {
            text: at.brief.to_string(),
            r#where: format!("at {}", at.position(self.main.name())),
        };
        let json = serde_json::to_string(&Data {
            strategy: &self.strategy,
            notice: &self.notice,
            phrases: self.phrases.iter().collect(),
            places: self.places.values().map(place).collect(),
            suspensions: &self.suspensions,
            events: &self.steps,
            summary,
        })?;
        // Without a `<`, nothing in it can end the script element.
        Ok(json.replace('<', r"\u003c"))
    }
}

impl Renderer for Page {
    fn event(&mut self, event: &Event, _: &mut dyn Console) -> io::Result<()> {
        if self.notice.is_empty() || !matches!(event, Event::Output { .. }) {
            self.push_late_output();
            self.push(event);
            return Ok(());
        }
        if self.late_output.len() == LATE_OUTPUT_LINES {
            self.late_output.pop_front();
            self.lines_dropped += 1;
        }
        self.late_output.push_back(event.clone());
        Ok(())
    }

    fn truncate(&mut self, notice: &str, _: &mut dyn Console) -> io::Result<()> {
        notice.clone_into(&mut self.notice);
        let says = self.says(Sentence::new().prose(notice));
        self.steps.push(Step { kind: "limit", id: None, by: None, text: None, says });
        Ok(())
    }

    fn finish(
        &mut self,
        summary: &[Line<'_>],
        files: &[&SourceFile],
        console: &mut dyn Console,
    ) -> io::Result<()> {
        self.push_late_output();
        if self.lines_dropped > 0 {
            let lines = counted(self.lines_dropped, "line");
            self.notice += &format!(". The page leaves out the next {lines} of output");
        }
        let summary: Vec<_> = summary
            .iter()
            .map(|line| SummaryLine {
                item: line.about.is_some(),
                says: self.says(line.sentence.clone()),
            })
            .collect();
        // One pass over the template, so that a marker in the program's text is not filled in.
        for (index, piece) in TEMPLATE.split("{{").flat_map(|part| part.split("}}")).enumerate() {
            match (index % 2, piece) {
                (1, "title") => console.write(&escape(self.main.name()))?,
                (1, "style") => console.write(STYLE)?,
                (1, "source") => console.write(&self.listings(files))?,
                (1, "data") => console.write(&self.data(&summary)?)?,
                (1, "script") => console.write(SCRIPT)?,
                _ => console.write(piece)?,
            }
        }
        Ok(())
    }
}
