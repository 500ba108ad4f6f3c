//! `smm lsp`, over its real standard input and output.
//!
//! In the texts here, `‸` marks the cursor and `«»` a range that the server gave.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use smm_tests::command::{Folder, finish, smm};

struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    folder: Folder,
    /// The document last opened, and the request parameters for its cursor.
    text: String,
    place: Value,
}

impl Editor {
    fn start(flags: &[&str], files: &[(&str, &str)]) -> Self {
        let offers = json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        } });
        Self::offering(offers, flags, files)
    }

    fn offering(capabilities: Value, flags: &[&str], files: &[(&str, &str)]) -> Self {
        let mut server = smm(["lsp"].iter().chain(flags)).spawn();
        let (input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let (output, folder) = (BufReader::new(output), Folder::with(files));
        let (text, place) = Default::default();
        let mut editor = Self { server, input, output, folder, text, place };
        editor
            .call("initialize", json!({ "capabilities": capabilities, "rootUri": editor.uri("") }))
            .unwrap();
        editor.notify("initialized", json!({}));
        editor
    }

    fn new() -> Self {
        Self::start(&[], &[])
    }

    fn uri(&self, name: &str) -> String {
        let folder = self.folder.as_ref().canonicalize().unwrap();
        format!("file://{}/{}", folder.display(), name.replace(' ', "%20"))
    }

    fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    fn receive(&mut self) -> Value {
        let mut line = || (&mut self.output).lines().next().expect("the server runs").unwrap();
        let (header, _blank) = (line(), line());
        let length = header.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        serde_json::from_reader((&mut self.output).take(length)).unwrap()
    }

    fn call(&mut self, method: &str, params: Value) -> Result<Value, String> {
        Message::from(Request::new(1.into(), method.into(), params))
            .write(&mut self.input)
            .unwrap();
        loop {
            if let Ok(Message::Response(response)) = serde_json::from_value(self.receive()) {
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    fn diagnostics(&mut self) -> Vec<Value> {
        self.receive()["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Opens a document, and gives its diagnostics.
    fn open(&mut self, name: &str, marked: &str) -> Vec<Value> {
        let before = marked.split('‸').next().unwrap();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        self.text = marked.replace(['‸', '«', '»'], "");
        self.place = json!({ "textDocument": { "uri": self.uri(name) }, "position": position });
        let item =
            json!({ "uri": self.uri(name), "languageId": "", "version": 1, "text": self.text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.diagnostics()
    }

    /// Asks about the cursor.
    fn ask(&mut self, method: &str, mut params: Value) -> Result<Value, String> {
        params.as_object_mut().unwrap().extend(self.place.as_object().unwrap().clone());
        self.call(&format!("textDocument/{method}"), params)
    }

    fn list(&mut self, method: &str, params: Value) -> Vec<Value> {
        self.ask(method, params).unwrap().as_array().cloned().unwrap_or_default()
    }

    /// The open text, with the `range` of each item marked.
    fn show(&self, items: &[Value]) -> String {
        let mut lines: Vec<Vec<u16>> =
            self.text.split('\n').map(|line| line.encode_utf16().collect()).collect();
        let mut marks = Vec::new();
        for (end, mark) in [("start", '«'), ("end", '»')] {
            let number = |item: &Value, key| item["range"][end][key].as_u64().unwrap() as usize;
            marks
                .extend(items.iter().map(|it| (number(it, "line"), number(it, "character"), mark)));
        }
        marks.sort_unstable();
        for (line, column, mark) in marks.into_iter().rev() {
            lines[line].insert(column, mark as u16);
        }
        String::from_utf16(&lines.join(&u16::from(b'\n'))).unwrap()
    }

    fn exit(mut self) -> i32 {
        self.notify("exit", Value::Null);
        finish(self.server).status
    }
}

/// Checks the ranges that `method` gives in each text, which has its marks but for the cursor's.
fn check(method: &str, params: Value, texts: &[&str]) {
    let mut editor = Editor::new();
    for marked in texts {
        editor.open("a.smm", &marked.replace(['«', '»'], ""));
        let found = editor.list(method, params.clone());
        assert_eq!(editor.show(&found), marked.replace('‸', ""));
    }
}

fn strings<'a>(items: &'a [Value], key: &str) -> Vec<&'a str> {
    items.iter().map(|item| item[key].as_str().unwrap()).collect()
}

#[test]
fn the_life_cycle_and_bad_messages() {
    let mut editor = Editor::new();
    assert_eq!(editor.call("no/such", json!({})), Err("unknown method: no/such".into()));
    assert!(editor.call("textDocument/hover", json!({})).unwrap_err().starts_with("malformed"));
    assert!(editor.call("initialize", json!({})).unwrap_err().ends_with("already"));
    editor.notify("textDocument/didOpen", json!(7));
    editor.input.write_all(b"Content-Length: 1\r\n\r\n{").unwrap();
    assert_eq!(editor.receive()["method"], "window/logMessage");
    assert_eq!(editor.receive()["error"]["code"], -32700);
    assert_eq!(editor.call("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(editor.call("shutdown", Value::Null), Err("the server is shut down".into()));
    assert_eq!(editor.exit(), 0);
    assert_eq!(Editor::new().exit(), 1);
}

#[test]
fn a_client_gets_only_what_it_has_offered() {
    let mut editor = Editor::offering(json!({}), &[], &[]);
    editor.open("a.smm", "(class (P x)) (‸P 1)");
    let hover = editor.ask("hover", json!({})).unwrap();
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "(P x)\nclass" }));
    let symbols = editor.list("documentSymbol", json!({}));
    assert_eq!(strings(&symbols, "name"), ["P", "x"]);
    assert_eq!(symbols[1]["containerName"], "P");
    assert_eq!(symbols[1]["location"]["uri"], editor.uri("a.smm"));
    let items = editor.list("completion", json!({}));
    assert!(items.iter().map(|item| item["kind"].as_u64().unwrap()).max().unwrap() <= 18);
}

#[test]
fn a_client_that_can_watch_files_is_asked_to() {
    let offers =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut editor = Editor::offering(offers, &[], &[]);
    let request = editor.receive();
    assert_eq!(request["method"], "client/registerCapability");
    let method = request["params"]["registrations"][0]["method"].as_str().unwrap();
    assert_eq!(editor.open("a.smm", "(import \"lib.smm\")")[0]["code"], "ImportError");
    editor.folder.write("lib.smm", "");
    editor.notify(method, json!({ "changes": [{ "uri": editor.uri("lib.smm"), "type": 1 }] }));
    assert!(editor.diagnostics().is_empty());
}

#[test]
fn the_server_ends_with_the_client_that_it_was_told_of() {
    let mut client = smm(["repl"]).spawn();
    let editor = Editor::start(&[&format!("--clientProcessId={}", client.id())], &[]);
    client.wait().unwrap();
    assert_eq!(finish(editor.server).status, 1);
}

#[test]
fn diagnostics_follow_edits_in_utf16_columns() {
    let mut editor = Editor::new();
    let found = editor.open("a b.smm", "1\r\n(list \"😀é\" lenght)");
    assert_eq!(editor.show(&found), "1\r\n(list \"😀é\" «lenght»)");
    assert_eq!((&found[0]["code"], &found[0]["severity"]), (&json!("UndefinedSymbol"), &json!(2)));
    assert!(strings(&found, "message")[0].contains("length"));

    let range =
        json!({ "start": { "line": 1, "character": 16 }, "end": { "line": 1, "character": 18 } });
    let document = json!({ "uri": editor.uri("a b.smm"), "version": 2 });
    for (change, errors) in
        [(json!({ "range": range, "text": "th" }), 0), (json!({ "text": "(" }), 1)]
    {
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        editor.notify("textDocument/didChange", params);
        assert_eq!(editor.diagnostics().len(), errors);
    }
    editor.notify("textDocument/didClose", json!({ "textDocument": document }));
    assert!(editor.diagnostics().is_empty());
}

#[test]
fn every_language_is_checked_and_none_is_run() {
    let mut editor = Editor::new();
    let endless = [
        ("a.smm", "(def (f) (f)) (println 1) (f)"),
        ("a.l0", "while true { println 1 }"),
        ("a.orange", "((lambda (f) (f f)) (lambda (f) (f f)))"),
    ];
    for (name, text) in endless {
        assert_eq!(editor.open(name, text), [Value::Null; 0], "{name}");
        assert_eq!(editor.open(name, &format!("({text}"))[0]["code"], "ParseError", "{name}");
    }
    assert_eq!(Editor::start(&["--course"], &[]).open("a.smm", "(< 1 2)").len(), 1);
}

#[test]
fn an_error_in_an_import_is_shown_until_it_is_mended() {
    let mut editor = Editor::start(&[], &[("lib.smm", "(def x (if))")]);
    let found = editor.open("a.smm", "(import \"lib.smm\")");
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.uri("lib.smm"));
    editor.folder.write("lib.smm", "(def x 1)");
    editor.notify(
        "textDocument/didSave",
        json!({ "textDocument": { "uri": editor.uri("lib.smm") } }),
    );
    assert!(editor.diagnostics().is_empty());
}

#[test]
fn diagnostics_follow_the_open_text_of_an_import() {
    let files = [("lib.smm", "(def old 1)")];
    let mut editor = Editor::start(&[], &files);
    assert_eq!(editor.open("main.smm", "(import \"lib.smm\") new").len(), 1);
    assert!(editor.open("lib.smm", "(def new 1)").is_empty());
    assert!(editor.diagnostics().is_empty(), "the importer is checked again");
    let lib = json!({ "uri": editor.uri("lib.smm") });
    editor.notify("textDocument/didClose", json!({ "textDocument": lib }));
    assert_eq!([editor.diagnostics().len(), editor.diagnostics().len()], [0, 1]);
}

#[test]
fn a_link_has_the_imports_that_a_run_gives_it() {
    let text = "(import \"near.smm\") (import \"far.smm\") (+ ‸near far)";
    let files = [("real/a.smm", ""), ("real/far.smm", "(def far 1)"), ("near.smm", "(def near 1)")];
    let mut editor = Editor::start(&[], &files);
    std::os::unix::fs::symlink("real/a.smm", editor.folder.as_ref().join("a.smm")).unwrap();
    assert!(editor.open("a.smm", text).is_empty());
    assert_eq!(editor.list("definition", json!({}))[0]["uri"], editor.uri("near.smm"));
}

#[test]
fn definitions_follow_the_scope_rules() {
    let texts = [
        "(val «x» 1 (val x ‸x x))",
        "(val x 1 (def «x» x‸ x))",
        "(lambda (x «x») ‸x)",
        "(def «f» 1) (def g ‸f) (def f 2)",
        "(def g ‸f) (val f 0) (def «f» 1) (def f 2)",
        "(def g ‸f) (val f 0)",
        "(class (P x)) (class («P» y) (case 1 ((‸P a) a)))",
        "(class (P «x»)) (class (Q «x»)) (lambda (x) (sel x ‸x))",
        "(def «h» 1) (match 1 ((cons h t) h) (nil ‸h))",
        "(def («and» a) a) (‸and 1)",
        "(val x 1 '‸x)",
        "(def (f «n»)\n  (if (= ‸n 0\n(def (g n) 1.5)",
        "\u{feff}(val «𝑥» \"😀\" (lambda (B) ‸𝑥))",
    ];
    check("definition", json!({}), &texts);
}

#[test]
fn references_are_to_one_binding() {
    let params = |include| json!({ "context": { "includeDeclaration": include } });
    check("references", params(true), &["(def («f» x) («‸f» (lambda (f) f)))\n«f» \"f\" ; f"]);
    check("references", params(false), &["(lambda (‸x) (+ «x» «x»))", "(«car» («c‸ar» 1))"]);
}

#[test]
fn names_in_a_malformed_branch_count() {
    let texts = [
        "(def «‸n» 1) (case 1 ((P a) «n» «n») ((P n) n n) ((= «n» 1) «n») «n»)",
        "(class («‸P» x)) (case 1 ((«P» a)) ((«P» A) («P» 1)))",
        "(case 1 ((P «‸a») «a» «a»))",
    ];
    check("references", json!({}), &texts);
}

#[test]
fn a_uri_that_is_not_escaped_is_served_as_it_is_spelled() {
    let mut editor = Editor::start(&[], &[("[é]/lib.smm", "(def one 1)")]);
    let name = "[é]/a|b.smm";
    assert_eq!(editor.open(name, "(import \"lib.smm\") (val ‸x one (+ x y))").len(), 1);
    assert_eq!(editor.list("definition", json!({}))[0]["uri"], editor.uri(name));
    let edit = editor.ask("rename", json!({ "newName": "z" })).unwrap();
    assert_eq!(edit["changes"][editor.uri(name)].as_array().map(Vec::len), Some(2));
}

#[test]
fn what_the_server_does_not_use_may_be_left_out() {
    let mut editor = Editor::new();
    let document = json!({ "uri": editor.uri("a.smm"), "text": "x" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(editor.diagnostics().len(), 1);
    let params = json!({ "textDocument": document, "contentChanges": [{ "text": " 1" }] });
    editor.notify("textDocument/didChange", params.clone());
    assert_eq!(editor.diagnostics().len(), 0);
    assert_eq!(editor.call("textDocument/formatting", params).unwrap()[0]["newText"], "1\n");
}

#[test]
fn renaming_reaches_the_files_that_import() {
    let files = [
        ("lib/shapes.smm", "(class (Box size))\n(def (area b) (sel b size))"),
        ("other.smm", "(import \"lib/shapes.smm\") (area (lambda (area) area))"),
        ("unrelated.smm", "(def (area b) (sel b size))"),
    ];
    let mut editor = Editor::start(&[], &files);
    let mut edits = |text, name| {
        editor.open("main.smm", &format!("(import \"lib/shapes.smm\") {text}"));
        assert_eq!(editor.list("definition", json!({}))[0]["uri"], editor.uri("lib/shapes.smm"));
        let edit = editor.ask("rename", json!({ "newName": name })).unwrap();
        ["main.smm", "lib/shapes.smm", "other.smm", "unrelated.smm"]
            .map(|file| edit["changes"][editor.uri(file)].as_array().map_or(0, Vec::len))
    };
    assert_eq!(edits("(‸area area)", "surface"), [2, 1, 1, 0]);
    assert_eq!(edits("(sel 1 ‸size)", "width"), [1, 2, 0, 0]);
    assert_eq!(edits("(‸Box 1)", "Square"), [1, 1, 0, 0]);
}

#[test]
fn renaming_never_changes_the_meaning() {
    let mut editor = Editor::new();
    for (text, name, reason) in [
        ("(lambda (‸a) (lambda (b) a))", "b", "clash"),
        ("(lambda (‸a) (car a))", "car", "clash"),
        ("(lambda (‸f) (f 1 2 3))", "if", "clash"),
        ("(def ‸f 1) (and 1)", "and", "clash"),
        ("(class (P ‸x y))", "y", "clash"),
        ("(val ‸x 1 x)", "X", "lower-case"),
        ("(class (‸P))", "p", "upper-case"),
        ("(val ‸x 1 x)", "a b", "not a name"),
        ("(‸map 1 2)", "transform", "not declared"),
    ] {
        editor.open("a.smm", text);
        let refusal = editor.ask("rename", json!({ "newName": name })).unwrap_err();
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
    editor.open("a.smm", "(val b 1 (val a-‸1? b a-1?))");
    let range = editor.ask("prepareRename", json!({})).unwrap();
    assert_eq!(editor.show(&[json!({ "range": range })]), "(val b 1 (val «a-1?» b a-1?))");
    assert!(editor.ask("rename", json!({ "newName": "b" })).is_ok(), "shadowing alone is harmless");
}

#[test]
fn hover_shows_declarations_and_documentation() {
    let mut editor = Editor::new();
    let mut hover = |text| {
        editor.open("a.smm", text);
        editor.ask("hover", json!({})).unwrap()["contents"]["value"].as_str().map(str::to_owned)
    };
    let function = hover("; Not this.\n\n; Doubles ```.\n(def (twice n) n)\n(‸twice 1)");
    assert_eq!(function.unwrap(), "````scheme\n; Doubles ```.\n(twice n)\n````\nfunction");
    assert_eq!(hover("(val n (+ 1\n2) ‸n)").unwrap(), "```scheme\n(val n (+ 1 2) …)\n```\nvalue");
    assert!(hover("(class (P x y)) (sel 1 ‸y)").unwrap().contains("(class (P x y))"));
    assert!(hover("(‸map 1 2)").unwrap().contains("(map f xs)"));
    assert!(hover("(‸lcons 1 2)").unwrap().contains("(lcons "));
    assert_eq!((hover("‸unknown"), hover("; ‸map"), hover("'‸map")), (None, None, None));
}

#[test]
fn completion_offers_what_is_in_scope() {
    let mut editor = Editor::start(&[], &[("lib.smm", "(def helper 1)")]);
    editor.open(
        "a.smm",
        "(import \"lib.smm\")\n(def (f mine) (+ 1 ‸\n(def (g other) 1) (val late 2)",
    );
    let items = editor.list("completion", json!({}));
    let offered = |name| strings(&items, "label").contains(&name);
    assert!(["mine", "f", "g", "helper", "take-while", "car", "lambda"].into_iter().all(offered));
    assert!(!["other", "late"].into_iter().any(offered));

    editor.open("a.smm", "(class (P left-x y)) (sel (P 1 2) left-‸)");
    let items = editor.list("completion", json!({}));
    assert_eq!(strings(&items, "label"), ["left-x", "y"]);
    assert!(editor.show(&[items[0]["textEdit"].clone()]).ends_with(" «left-»)"));

    for text in ["; ma‸", "\"ma‸\"", "(lambda (ma‸) 1)"] {
        editor.open("a.smm", text);
        assert!(editor.list("completion", json!({})).is_empty(), "{text}");
    }
}

#[test]
fn symbols_outline_files_and_chains() {
    let mut editor = Editor::new();
    editor.open("a.smm", "(class (P x y))\n(def (f n) (val local 1 n))\n(val a 1 (def b 2 (+ a");
    let symbols = editor.list("documentSymbol", json!({}));
    assert_eq!(strings(&symbols, "name"), ["P", "f", "a", "b"]);
    let children = |index: usize| strings(symbols[index]["children"].as_array().unwrap(), "name");
    assert_eq!((children(0), children(1)), (vec!["x", "y"], vec!["local"]));
}

#[test]
fn formatting_keeps_line_ends_and_leaves_broken_text() {
    let mut editor = Editor::new();
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    editor.open("a.smm", "(+ 1\r\n2) \"😀\"");
    let edits = editor.list("formatting", options.clone());
    assert_eq!(editor.show(&edits), "«(+ 1\r\n2) \"😀\"»");
    assert_eq!(strings(&edits, "newText"), ["(+ 1 2)\r\n\"😀\"\r\n"]);
    editor.open("a.smm", "(+  1");
    assert_eq!(editor.ask("formatting", options), Ok(Value::Null));
}

#[test]
fn the_deepest_source_is_served() {
    let mut editor = Editor::new();
    editor.open("a.smm", &format!("{}‸1{}", "(def x ".repeat(19_000), " x)".repeat(19_000)));
    assert_eq!(
        editor.list("documentSymbol", json!({}))[0]["children"].as_array().unwrap().len(),
        18_999
    );
    assert_eq!(editor.open("a.smm", &"(".repeat(20_001))[0]["code"], "LimitExceeded");
}
