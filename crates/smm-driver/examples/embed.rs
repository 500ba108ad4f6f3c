//! Evaluates Scheme-- under limits, walks a lazy result, and handles an error.
//!
//! Run it with `cargo run -p smm-driver --example embed`.

use std::time::Duration;

use smm_driver::{Capture, Error, Options, Session, View};

const PRIMES: &str = "
(def (sieve xs)
  (lcons (car xs) (sieve (filter (lambda (n) (rem n (car xs))) (cdr xs)))))
(println \"sieving\")
(sieve (from 2))";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = Options::default();
    options.limits.time = Some(Duration::from_secs(10));
    options.limits.steps = Some(1_000_000);
    options.limits.memory = 64 << 20;
    options.imports = false;
    let mut session = Session::new(options);
    let mut console = Capture::default();

    let primes = session.eval(PRIMES, &mut console)?.ok_or("the text has no result")?;
    println!("the program printed {:?}", console.output);

    // The list has no end, so only the parts that are asked for are evaluated.
    let mut rest = primes.clone();
    for _ in 0..5 {
        let View::Cons(head, tail) = session.view(&rest) else { break };
        let head = session.force(&head, &mut console)?;
        if let View::Int(prime) = session.view(&head) {
            println!("{prime} is prime");
        }
        rest = session.force(&tail, &mut console)?;
    }
    println!("as it stands, the list is {}", session.preview(&primes));

    for text in ["(length (from 0))", "(sel (sieve (from 2)) first)"] {
        match session.eval(text, &mut console) {
            Err(Error::Limit(report)) => println!("{text} was stopped: {}", report.message()),
            Err(Error::Program(report)) => print!("{report}"),
            other => drop(other?),
        }
    }
    Ok(())
}
