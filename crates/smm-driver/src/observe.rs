//! Runs that tell an observer what happens to each suspension.

use smm_resolver::Purpose;

use crate::engine::Engine;
use crate::host::Audience;
use crate::mode::Mode;
use crate::{Input, Observer, Options, Outcome, Source};

/// Runs a program without optimisation, and tells `observer` what the language's rules suspend and
/// evaluate. Under [`Strategy::Value`](crate::Strategy::Value) an expression is suspended and
/// forced at once.
pub fn observe(
    source: &Source,
    options: &Options,
    input: Input,
    observer: &mut dyn Observer,
) -> Outcome {
    let mut engine = Engine::new(options.clone(), Mode::Observed);
    engine.set_input(input);
    let result = engine.run(source, Purpose::default(), &mut Audience::Observer(observer));
    engine.outcome(result)
}
