//! How a case is put to a student's interpreter, which answers for its handout and no more.

use smm_driver::Language;

use crate::expectation::Standard;
use crate::handout::{Examiner, Question, Unfit};
use crate::{Case, Difference, Error};

pub(crate) enum Posing {
    /// This text must meet the case's own expectation.
    Literal(String),
    /// The same, but the handout leaves the answer open, for this reason.
    Optional(String, &'static str),
    /// Each must be answered as the handout allows.
    Questions(Vec<Question>),
}

impl Posing {
    pub(crate) fn as_written(case: &Case) -> Self {
        Self::Literal(case.program.clone())
    }

    /// A handout has a say only in a case of its own language that expects what smm does.
    pub(crate) fn new(case: &Case, examiner: &Examiner, messages: bool) -> Result<Self, Error> {
        let Some(programs) = examiner.restate(&case.program) else {
            return Ok(Self::as_written(case));
        };
        // A solution of Orange reads nothing but constructor notation.
        let is_orange = examiner.language() == Language::Orange;
        let text = if is_orange { programs.join("\n") } else { case.program.clone() };
        if !case.stdin.is_empty() || case.flags.iter().any(|flag| flag != "--course") {
            return Ok(Self::Literal(text));
        }
        let mut questions = Vec::new();
        for program in &programs {
            match examiner.question(program)? {
                Ok(question) => questions.push(question),
                Err(Unfit::LeftOpen(reason)) => return Ok(Self::Optional(text, reason)),
                Err(Unfit::Beyond) => return Ok(Self::Literal(text)),
            }
        }
        // Under --course Orange has narrower integers, where Scheme-- is a smaller language.
        let smm = examiner.smm(&case.program, case.options.course || !is_orange)?;
        let differences = case.expected.differences(&smm, Standard::exact(examiner.language()));
        if differences.iter().any(|it| messages || *it != Difference::Message) {
            return Ok(Self::Literal(text));
        }
        for allowed in questions.iter_mut().flat_map(|question| &mut question.allowed) {
            allowed.output.take_if(|_| case.expected.output.is_none());
            allowed.message.take_if(|_| case.expected.message.is_none());
        }
        Ok(Self::Questions(questions))
    }
}
