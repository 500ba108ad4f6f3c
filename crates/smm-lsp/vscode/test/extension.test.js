// The extension's own code against the real smm. The editor and its client library are stand-ins.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const Module = require("node:module");
const os = require("node:os");
const path = require("node:path");
const { after, beforeEach, test } = require("node:test");
const { contributes } = require("../package.json");

const SMM = process.env.SMM_BINARY ?? path.join(__dirname, "../../../../target/debug/smm");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "smm-"));
after(() => fs.rmSync(folder, { recursive: true }));

let settings, shown, onSettingsChange;
const commands = new Map();
const servers = new Set();
beforeEach(() => {
  settings = new Map([["path", SMM]]);
  shown = {};
});

const vscode = {
  ProcessExecution: function (command, args, options) {
    this.output = () => execFileSync(command, args, { ...options, encoding: "utf8" });
  },
  Task: function (_definition, _scope, _name, _source, execution) {
    this.execution = execution;
  },
  TaskScope: {},
  ProgressLocation: {},
  ViewColumn: {},
  commands: { registerCommand: (name, action) => commands.set(name, action) },
  tasks: { executeTask: (task) => (shown.output = task.execution.output()) },
  window: {
    createWebviewPanel: () => ({ webview: shown }),
    showErrorMessage: (message, options) => void (shown.error = options?.detail ?? message),
    withProgress: (_, work) => work(undefined, { onCancellationRequested() {} }),
  },
  workspace: {
    isTrusted: true,
    getConfiguration: () => settings,
    onDidChangeConfiguration: (listener) => (onSettingsChange = listener),
    onDidGrantWorkspaceTrust() {},
  },
};

function LanguageClient(_id, _name, server) {
  this.start = async () => servers.add(server);
  this.dispose = async () => servers.delete(server);
}

const standIns = { vscode, "vscode-languageclient/node": { LanguageClient } };
const load = Module._load;
Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);
const extension = require("../src/extension");
const { run, trace } = require("../src/commands");

/** Makes the active editor hold this text, unsaved. */
function edit(name, languageId, text) {
  const uri = { scheme: "file", fsPath: path.join(folder, name) };
  const save = () => fs.promises.writeFile(uri.fsPath, text).then(() => true);
  const document = { uri, languageId, isDirty: true, save };
  vscode.window.activeTextEditor = { document };
  vscode.workspace.textDocuments = [document];
}

test("there is one server, which follows the settings", async () => {
  await extension.activate({ subscriptions: [] });
  assert.deepEqual([...commands.keys()], contributes.commands.map((it) => it.command));
  settings.set("course", true);
  const change = { affectsConfiguration: () => true };
  await Promise.all([onSettingsChange(change), onSettingsChange(change)]);
  assert.deepEqual([...servers], [{ command: SMM, args: ["lsp", "--course"] }]);
  await extension.deactivate();
  assert.equal(servers.size, 0);
});

test("a file is saved and run in its language, whatever its name", async () => {
  edit("-a 'b' $(c).txt", "l1", "6 * 7;;");
  await run();
  assert.deepEqual(shown, { output: "42\n" });
});

test("a program that fails has a trace page", async () => {
  edit("a.smm", "smm", "(val x (car input-lines) x)");
  await trace();
  assert.match(shown.html, /^<!doctype html>/i);
});

test("what keeps a file from being traced is told", async () => {
  edit("a.smm", "smm", "\0\0\x01\0\0\0\0\x02");
  await trace();
  assert.match(shown.error, /ReadError/);
  settings.set("path", path.join(folder, "none"));
  await trace();
  assert.match(shown.error, /set smm\.path/);
  edit("a.txt", "plaintext", "1");
  await trace();
  assert.match(shown.error, /needs a saved/);
});
