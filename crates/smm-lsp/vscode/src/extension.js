// Starts `smm lsp`, and registers the commands.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { LANGUAGES, run, trace } = require("./commands");
const { commandLine, reportMissing } = require("./settings");

let client;
/** Each start or stop waits for the one before it, so there is never a second server. */
let lastChange = Promise.resolve();

async function stopServer() {
  // A server that has crashed cannot be stopped, and need not be.
  await client?.dispose().catch(() => {});
  client = undefined;
}

async function startServer() {
  if (!vscode.workspace.isTrusted) return;
  const documentSelector = [...LANGUAGES.keys()].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("smm", "smm", commandLine("lsp"), { documentSelector });
  await client.start().catch((error) => void reportMissing(error));
}

function restartServer() {
  lastChange = lastChange.then(stopServer).then(startServer);
  return lastChange;
}

function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("smm.run", run),
    vscode.commands.registerCommand("smm.trace", trace),
    vscode.workspace.onDidGrantWorkspaceTrust(restartServer),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("smm") && restartServer()),
  );
  return restartServer();
}

function deactivate() {
  return lastChange.then(stopServer);
}

module.exports = { activate, deactivate };
