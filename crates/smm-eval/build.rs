//! Chooses how the machine dispatches instructions (see `machine/fast/dispatch.rs`), and whether it
//! has a native tier.

fn main() {
    let is = |name, wanted: &[&str]| std::env::var(name).is_ok_and(|it| wanted.contains(&&*it));
    let is_set = |name| std::env::var_os(name).is_some();
    let is_unix = is("CARGO_CFG_TARGET_FAMILY", &["unix"]);
    let is_known_processor = is("CARGO_CFG_TARGET_ARCH", &["x86_64", "aarch64"])
        && is("CARGO_CFG_TARGET_POINTER_WIDTH", &["64"])
        && is("CARGO_CFG_TARGET_ENDIAN", &["little"]);
    let tail_calls_are_jumps = is("OPT_LEVEL", &["2", "3"])
        && is_known_processor
        && is_unix
        && !is_set("CARGO_CFG_DEBUG_ASSERTIONS");
    let has_native_tier = is_set("CARGO_FEATURE_JIT")
        && is_known_processor
        && (is_unix || is("CARGO_CFG_TARGET_ARCH", &["x86_64"]));

    println!("cargo::rerun-if-changed=build.rs");
    for (name, holds) in
        [("threaded_dispatch", tail_calls_are_jumps), ("native_tier", has_native_tier)]
    {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
