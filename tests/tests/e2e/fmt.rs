//! `smm fmt`: what it does to files. The layout itself is tested in `smm-fmt`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use smm_tests::command::{Folder, binary, smm};

const MESSY: &str = "(+ 1\n2) ; é\n";
const TIDY: &str = "(+ 1 2) ; é\n";

fn contents(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.as_ref().join(name)).unwrap()
}

#[test]
fn the_prelude_and_the_examples_are_formatted() {
    assert_eq!(smm(["fmt", "--check", "crates", "docs"]).run().success(), "");
}

#[test]
fn standard_input_goes_to_standard_output() {
    assert_eq!(smm(["fmt"]).stdin(MESSY).run().success(), TIDY);
    assert_eq!(smm(["fmt", "-"]).stdin(TIDY).run().success(), TIDY);
    let broken = smm(["fmt"]).stdin("(+ 1").run();
    assert_eq!((broken.status, &*broken.stdout), (1, ""));
}

#[test]
fn check_names_files_and_changes_none() {
    let files = [("a.smm", TIDY), ("sub/b.smm", MESSY), (".git/c.smm", MESSY), ("d.txt", MESSY)];
    let folder = Folder::with(&files);
    let checked = smm(["fmt", "--check", "."]).inside(&folder).run();
    assert_eq!((checked.status, &*checked.stdout), (1, "./sub/b.smm\n"));
    assert_eq!(contents(&folder, "sub/b.smm"), MESSY);
}

#[test]
fn a_bad_file_is_untouched_and_stops_no_other() {
    let files = [("open.smm", "(+  1"), ("if.smm", "(if  1)"), ("ok.smm", MESSY), ("a.l0", "1  ")];
    let folder = Folder::with(&files);
    let report = smm(["fmt", "open.smm", "if.smm", "ok.smm"]).inside(&folder).run().failure(1);
    assert!(report.contains("more input expected") && report.contains("malformed if"), "{report}");
    assert!(smm(["fmt", "a.l0"]).inside(&folder).run().failure(2).contains("only Scheme--"));
    assert!(smm(["fmt", "no.smm"]).inside(&folder).run().failure(2).contains("cannot read no.smm"));
    assert_eq!(files.map(|(name, _)| contents(&folder, name)), ["(+  1", "(if  1)", TIDY, "1  "]);
}

#[test]
fn a_file_is_replaced_whole_with_its_permissions_and_links() {
    let folder = Folder::with(&[("real.smm", MESSY)]);
    let [real, link] = ["real.smm", "link.smm"].map(|name| folder.as_ref().join(name));
    fs::set_permissions(&real, Permissions::from_mode(0o751)).unwrap();
    symlink("real.smm", &link).unwrap();
    let inode = || fs::metadata(&real).unwrap().ino();
    let before = inode();

    smm(["fmt", "link.smm"]).inside(&folder).run().success();
    assert_eq!(contents(&folder, "real.smm"), TIDY);
    assert!(link.is_symlink() && inode() != before);
    assert_eq!(fs::metadata(&real).unwrap().mode() & 0o777, 0o751);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);

    let formatted = inode();
    smm(["fmt", "real.smm"]).inside(&folder).run().success();
    assert_eq!(inode(), formatted, "a formatted file is not written again");
}

#[test]
fn a_read_only_file_is_refused() {
    let folder = Folder::with(&[("a.smm", MESSY)]);
    fs::set_permissions(folder.as_ref().join("a.smm"), Permissions::from_mode(0o444)).unwrap();
    assert!(smm(["fmt", "a.smm"]).inside(&folder).run().failure(2).contains("read-only"));
    assert_eq!(contents(&folder, "a.smm"), MESSY);
}

#[test]
#[ignore = "only root can play two users"]
fn as_root_another_users_file_is_refused_or_stays_theirs() {
    let (owner, user, group) = (4001, 4002, 4003);
    let folder = Folder::with(&[("private.smm", MESSY), ("shared.smm", MESSY)]);
    fs::set_permissions(&folder, Permissions::from_mode(0o777)).unwrap();
    // The user may have no way to the folder that the command was built in.
    let command = folder.as_ref().join("smm");
    assert!(Command::new("cp").args([binary(), &command]).status().unwrap().success());
    for (name, mode, status, text) in
        [("private.smm", 0o644, 2, MESSY), ("shared.smm", 0o664, 0, TIDY)]
    {
        let path = folder.as_ref().join(name);
        chown(&path, Some(owner), Some(group)).unwrap();
        fs::set_permissions(&path, Permissions::from_mode(mode)).unwrap();
        let ran = Command::new(&command).arg("fmt").arg(&path).uid(user).gid(group).output();
        assert_eq!((ran.unwrap().status.code(), &*contents(&folder, name)), (Some(status), text));
        let after = fs::metadata(&path).unwrap();
        assert_eq!((after.uid(), after.gid(), after.mode() & 0o777), (owner, group, mode));
    }
}

#[test]
fn encodings_and_line_ends_are_kept() {
    let savers: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for save in savers {
        let folder = Folder::with(&[("a.smm", save(MESSY))]);
        assert_eq!(smm(["fmt", "a.smm"]).inside(&folder).run().status, 0);
        assert_eq!(fs::read(folder.as_ref().join("a.smm")).unwrap(), save(TIDY));
    }
}

#[test]
fn source_past_the_limit_is_refused() {
    assert!(smm(["fmt"]).stdin("(".repeat(20_001)).run().failure(3).contains("20,000 levels"));
}
