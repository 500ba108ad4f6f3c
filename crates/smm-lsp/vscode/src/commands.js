// The commands that run and trace the open file.

const { execFile } = require("node:child_process");
const path = require("node:path");
const vscode = require("vscode");
const { commandLine, reportMissing } = require("./settings");

/** What `--lang` calls each of the editor's languages. */
const LANGUAGES = new Map([["smm", "scheme"], ["l1", "l1"], ["orange", "orange"]]);
const MAX_PAGE_BYTES = 256 << 20;

/** Saves the program at `uri` or in the active editor, and says how smm is to find it. */
async function savedProgram(uri) {
  const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
  if (!LANGUAGES.has(document?.languageId) || document.uri.scheme !== "file") {
    vscode.window.showErrorMessage("smm needs a saved .smm, .l0 or .orange file.");
    return undefined;
  }
  // It may import any of the other open files.
  const edited = vscode.workspace.textDocuments.filter(
    (other) => other.isDirty && !other.isUntitled && LANGUAGES.has(other.languageId),
  );
  const saved = await Promise.all(edited.map((other) => other.save()));
  if (!saved.every(Boolean)) return undefined;
  const name = path.basename(document.uri.fsPath);
  const words = ["--lang", LANGUAGES.get(document.languageId), "--", name];
  return { name, words, cwd: path.dirname(document.uri.fsPath) };
}

/** Runs it in a terminal, where it can read input and Ctrl-C stops it. */
async function run(uri) {
  const program = await savedProgram(uri);
  if (!program) return;
  const { command, args } = commandLine("run", ...program.words);
  const execution = new vscode.ProcessExecution(command, args, { cwd: program.cwd });
  const task = new vscode.Task({ type: "smm" }, vscode.TaskScope.Workspace, program.name, "smm", execution, []);
  task.presentationOptions = { clear: true, focus: true };
  await vscode.tasks.executeTask(task);
}

/** Shows its trace page beside it. The program's input is empty. */
async function trace(uri) {
  const program = await savedProgram(uri);
  if (!program) return;
  const progress = { location: vscode.ProgressLocation.Notification, title: "Tracing", cancellable: true };
  const { error, page, report, cancelled } = await vscode.window.withProgress(progress, (_, token) =>
    record(program, token),
  );
  if (cancelled) return;
  // A program that fails has a page too, which shows the error.
  if (page && typeof error?.code !== "string") {
    const title = `Trace of ${program.name}`;
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] };
    vscode.window.createWebviewPanel("smm.trace", title, vscode.ViewColumn.Beside, options).webview.html = page;
  } else if (error?.syscall) {
    await reportMissing(error);
  } else {
    // A modal's detail is plain text; a notification would make links of the program's text.
    const detail = report || error?.message;
    vscode.window.showErrorMessage("The file could not be traced.", { modal: true, detail });
  }
}

function record(program, token) {
  const { command, args } = commandLine("trace", "--format", "html", "--color", "never", ...program.words);
  return new Promise((resolve) => {
    const child = execFile(command, args, { cwd: program.cwd, maxBuffer: MAX_PAGE_BYTES }, (error, page, report) =>
      resolve({ error, page, report, cancelled: token.isCancellationRequested }),
    );
    child.stdin?.end();
    token.onCancellationRequested(() => child.kill());
  });
}

module.exports = { LANGUAGES, run, trace };
