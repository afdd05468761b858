"use strict";

const vscode = require("vscode");

exports.activate = (context) => {
    context.subscriptions.push(vscode.debug.registerDebugAdapterDescriptorFactory("ferrite", {
        createDebugAdapterDescriptor: (session) => new vscode.DebugAdapterExecutable(
            "ferrite", ["run", "--dap"], { cwd: session.workspaceFolder?.uri.fsPath }),
    }));
};
