use super::*;
use crate::{Arm, Demand, Global};

const NONE: SiteId = SiteId::NONE;
const CONS: ConstructorId = ConstructorId::CONS;

/// The verdict on an expression that may use two variables, a function of one parameter and a
/// global without a definition.
fn verdict(build: impl FnOnce([Var; 2], [GlobalId; 2]) -> Expr) -> Verdict {
    let mut program = Program::new();
    let vars = [(); 2].map(|()| program.add_var(None));
    let globals = [(); 2].map(|()| program.declare(Global::default()));
    program.define(globals[0], function(vec![vars[0]], Expr::int(0)));
    program.verify(&build(vars, globals))
}

fn function(parameters: Vec<Var>, body: Expr) -> Expr {
    Expr::lambda(Lambda::new(parameters, body), NONE)
}

#[test]
fn fields_must_be_the_constructors_own() {
    let project = |index| Expr::project(Selector::Position(CONS, index), Expr::int(0), NONE);
    assert_eq!(verdict(|_, _| project(1)), Ok(()));
    let wrong = Err(Malformed::WrongFields(CONS));
    assert_eq!(verdict(|_, _| project(2)), wrong);
    assert_eq!(verdict(|_, _| Expr::atom(CONS)), wrong);
    assert_eq!(verdict(|_, _| Expr::construct(CONS, vec![Expr::int(0)], NONE)), wrong);
    let arm = |x| Arm { constructor: ConstructorId::NIL, fields: vec![x], body: Expr::int(0) };
    assert_eq!(
        verdict(|[x, _], _| Expr::switch(Expr::int(0), vec![arm(x)], Expr::int(0))),
        Err(Malformed::WrongFields(ConstructorId::NIL))
    );
}

#[test]
fn ids_must_be_the_programs_own() {
    for (what, expr) in [
        ("constructor", Expr::atom(ConstructorId::from_index(u32::MAX as usize))),
        ("constant", Expr::literal(Literal::Pooled(ConstantId::from_index(0)))),
        ("global", Expr::global(GlobalId::from_index(9))),
        ("site", Expr::raise(Vec::new(), SiteId::from_index(9))),
        ("variable", function(vec![Var::from_index(9)], Expr::int(0))),
        ("name", Expr::project(Selector::Label(Name::from_index(99)), Expr::int(0), NONE)),
    ] {
        assert_eq!(verdict(|_, _| expr), Err(Malformed::UnknownId(what)));
    }
    assert!(matches!(verdict(|_, [_, g]| Expr::global(g)), Err(Malformed::Undefined(_))));
}

#[test]
fn a_variable_is_bound_once_and_used_in_its_scope() {
    let escaping = |x| Expr::raise(vec![function(vec![x], Expr::var(x)), Expr::var(x)], NONE);
    assert!(matches!(verdict(|[x, _], _| escaping(x)), Err(Malformed::Unbound(_))));
    let twice = |x| function(vec![x, x], Expr::int(0));
    assert!(matches!(verdict(|[x, _], _| twice(x)), Err(Malformed::Rebound(_))));
    let group = |x, value| Expr::block(vec![Statement::Recursive(vec![(x, value)])], Expr::int(0));
    assert_eq!(verdict(|[x, _], _| group(x, Expr::suspend(Expr::var(x), NONE))), Ok(()));
    let circular = verdict(|[x, _], _| group(x, Expr::var(x)));
    assert!(matches!(circular, Err(Malformed::WrongRecursion(_))));
}

#[test]
fn calls_and_primitives_must_have_the_right_counts() {
    let direct = |callee, arguments| {
        let callee = Box::new(Expr::global(callee));
        Expr::new(Form::Call { callee, arguments, entry: Entry::Direct }, NONE)
    };
    assert_eq!(verdict(|_, [f, _]| direct(f, vec![Expr::int(1)])), Ok(()));
    let too_few = verdict(|_, [f, _]| direct(f, Vec::new()));
    assert!(matches!(too_few, Err(Malformed::WrongDirectCall(_))));
    for prim in [Prim::Add, Prim::Wrap(0), Prim::Wrap(65)] {
        let applied = Expr::prim(prim, vec![Expr::int(1)], NONE);
        assert_eq!(verdict(|_, _| applied), Err(Malformed::WrongPrimitive(prim)));
    }
    let mut lambda = Lambda::new(Vec::new(), Expr::int(0));
    lambda.demands.push(Demand { parameter: 0, site: NONE });
    assert_eq!(verdict(|_, _| Expr::lambda(lambda, NONE)), Err(Malformed::WrongParameters));
}

#[test]
fn a_constant_is_made_of_earlier_ones() {
    let mut program = Program::new();
    let first = ConstantId::from_index(0);
    program.add_constant(Constant::Data(CONS, [Literal::Pooled(first), Literal::Int(0)].into()));
    assert_eq!(program.verify_constant(first), Err(Malformed::UnknownId("constant")));
}
