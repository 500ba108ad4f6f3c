//! Chooses how the machine dispatches instructions: see `machine/fast/dispatch.rs`.

fn main() {
    let is = |name, wanted: &[&str]| std::env::var(name).is_ok_and(|it| wanted.contains(&&*it));
    let tail_calls_are_jumps = is("OPT_LEVEL", &["2", "3"])
        && is("CARGO_CFG_TARGET_ARCH", &["x86_64", "aarch64"])
        && is("CARGO_CFG_TARGET_FAMILY", &["unix"])
        && std::env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none();
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded_dispatch)");
    if tail_calls_are_jumps {
        println!("cargo::rustc-cfg=threaded_dispatch");
    }
}
