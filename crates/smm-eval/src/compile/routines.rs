//! The code that every machine starts with.

use smm_core::{
    Entry, Expr, Form, Global, GlobalId, Lambda, Prim, Program, SiteId, Statement, Var,
};

use super::{Compiler, Entries};
use crate::bytecode::{Address, Code, Op, Reg, Unit, UnitKind};
use crate::limits::Budget;

/// Where each routine starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Routines {
    /// The bottom frame of a run that calls register 0.
    pub(crate) run: Address,
    /// The bottom frame of a run that forces register 0.
    pub(crate) force: Address,
    /// Forces register 0 and returns: what a paused thunk was waiting for.
    pub(crate) await_inner: Address,
    /// A call that never runs, but whose address makes a return go to [`Op::Barrier`].
    pub(crate) barrier: Address,
    /// The body of structural equality.
    pub(crate) equality: Address,
}

impl Routines {
    pub(crate) fn install(code: &mut Code, observed: bool) -> Self {
        let (subject, result) = (Reg(0), Reg(1));
        let call = Op::Apply { callee: subject, arguments: code.operands(&[]) };
        let force = Op::Force { src: subject };
        Self {
            run: stub(code, call, result, Op::Halt { src: result }),
            force: stub(code, force, result, Op::Halt { src: result }),
            await_inner: stub(code, force, result, Op::Return { src: result }),
            barrier: stub(code, call, Reg(0), Op::Barrier {}),
            equality: install_equality(code, observed),
        }
    }
}

/// Emits a unit that makes one call and then runs one more instruction. Gives the call's address.
fn stub(code: &mut Code, call: Op, dst: Reg, after: Op) -> Address {
    let (entry, site) = (code.next_address(), SiteId::NONE);
    let kind = UnitKind::Function;
    let body = entry;
    code.units.push(Unit { entry, body, kind, site, owner: None, parameters: 1, captures: 0 });
    for op in [call, after] {
        code.push(op, dst, site);
    }
    entry
}

/// Equality forces what it compares, so it runs on the machine like any other code. The last field
/// is compared by a tail call, so lists take no stack.
fn install_equality(code: &mut Code, observed: bool) -> Address {
    let mut program = Program::new();
    let [equal, equal_from] = [(); 2].map(|()| program.declare(Global::default()));
    let [a, b, index, count, x, y, next] = [(); 7].map(|()| program.add_var(None));
    let (var, int) = (Expr::var, Expr::int);
    let prim = |prim, a, b| Expr::prim(prim, vec![a, b], SiteId::NONE);
    let part = |data| Expr::force(prim(Prim::Part, var(data), var(index)), SiteId::NONE);

    let compare_parts = call(equal_from, [var(a), var(b), int(0), var(count)]);
    let body = Expr::block(
        vec![Statement::Let(count, prim(Prim::PartsToCompare, var(a), var(b)))],
        Expr::branch(
            prim(Prim::Greater, var(count), int(0)),
            compare_parts,
            prim(Prim::Add, var(count), int(1)),
        ),
    );
    define(&mut program, equal, vec![a, b], body);

    let compare_rest = call(equal_from, [var(a), var(b), var(next), var(count)]);
    let body = Expr::block(
        vec![
            Statement::Let(x, part(a)),
            Statement::Let(y, part(b)),
            Statement::Let(next, prim(Prim::Add, var(index), int(1))),
        ],
        Expr::branch(
            prim(Prim::Less, var(next), var(count)),
            Expr::branch(prim(Prim::Equal, var(x), var(y)), compare_rest, int(0)),
            call(equal, [var(x), var(y)]),
        ),
    );
    define(&mut program, equal_from, vec![a, b, index, count], body);

    let (equality, first_unit) = (code.next_address().next(), code.units.len());
    let compiler = Compiler { program: &program, equality, observed };
    (compiler.compile(&[equal, equal_from], &Entries::default(), code, &mut Budget::unlimited()))
        .expect("the routines are well formed, and nothing limits them");
    code.units[first_unit..].iter_mut().for_each(|unit| unit.owner = None);
    equality
}

fn call<const N: usize>(callee: GlobalId, arguments: [Expr; N]) -> Expr {
    let callee = Box::new(Expr::global(callee));
    Expr::new(
        Form::Call { callee, arguments: arguments.into(), entry: Entry::Direct },
        SiteId::NONE,
    )
}

fn define(program: &mut Program, global: GlobalId, parameters: Vec<Var>, body: Expr) {
    program.define(global, Expr::lambda(Lambda::new(parameters, body), SiteId::NONE));
}
