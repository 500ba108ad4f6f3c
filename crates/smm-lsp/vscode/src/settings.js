// The user's settings, as the start of a command line.

const vscode = require("vscode");

/** The program and arguments of `smm SUBCOMMAND`. No shell reads them. */
function commandLine(subcommand, ...rest) {
  const settings = vscode.workspace.getConfiguration("smm");
  const flags = settings.get("course") ? ["--course"] : [];
  return { command: settings.get("path") || "smm", args: [subcommand, ...flags, ...rest] };
}

/** Says that smm did not start, and offers the setting that cures that. */
async function reportMissing(error) {
  const message = `smm could not be started (${error.message ?? error}). Install it, or set smm.path.`;
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "smm.path");
  }
}

module.exports = { commandLine, reportMissing };
