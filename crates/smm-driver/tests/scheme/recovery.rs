//! A session stays sound when its console panics.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use smm_driver::{Capture, Console, Diagnostic, NativeCode, Session, Source, SourceMap};

use crate::support::with;

struct Panicking;

impl Console for Panicking {
    fn write(&mut self, _: &str) -> io::Result<()> {
        panic!("this console cannot be written to")
    }

    fn report(&mut self, _: &Diagnostic, _: &SourceMap) {}
}

#[test]
fn a_session_goes_on_after_a_panic_deep_in_a_run() {
    let definitions = "
        (def (down n) (if n (lcons n (down (- n 1))) nil))
        (def (total xs) (if (null? xs) 0 (+ (car xs) (total (cdr xs)))))
        (def (dive n) (if n (+ 1 (dive (- n 1))) (do (total (down 300000)) (println 0) 0)))";
    for native_code in [NativeCode::Never, NativeCode::Always] {
        let mut session = Session::new(with(|options| options.native_code = native_code));
        let mut console = Capture::default();
        session.load(&Source::text("test.smm", definitions), &mut console).unwrap();
        let dive = AssertUnwindSafe(|| session.eval("(dive 100)", &mut Panicking).is_ok());
        assert!(catch_unwind(dive).is_err());
        let sum = session.eval("(total (down 300000))", &mut console).unwrap().unwrap();
        assert_eq!(session.preview(&sum), "45000150000");
    }
}
