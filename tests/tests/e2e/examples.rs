//! Runs the programs in docs/examples/.
//!
//! Beside `NAME.smm` stands its standard output, `NAME.smm.out`. It reads `NAME.in`, if there is one.
//! One that fails on purpose has its report in `NAME.smm.err`.

use std::fs;
use std::path::{Path, PathBuf};

use smm_driver::Language;
use smm_tests::command::{root, smm};

fn programs(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.flat_map(|path| if path.is_dir() { programs(&path) } else { vec![path] });
    paths.filter(|path| Language::of_path(path).is_some()).collect()
}

#[test]
fn each_example_prints_what_stands_beside_it() {
    let programs = programs(&root().join("docs/examples"));
    assert!(!programs.is_empty());
    for program in programs {
        let beside = |ending| fs::read_to_string(program.with_added_extension(ending));
        let input = fs::read(program.with_extension("in")).unwrap_or_default();
        let ran = smm(program.file_name()).inside(program.parent().unwrap()).stdin(input).run();
        let name = program.display();
        assert_eq!(ran.stderr, beside("err").unwrap_or_default(), "{name}");
        assert_eq!(ran.status == 0, beside("err").is_err(), "{name}");
        assert_eq!(Some(ran.stdout), beside("out").ok(), "{name}");
    }
}
