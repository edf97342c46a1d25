// VS Code starts the adapter by itself, from package.json. This adds the default folder and the Live Watch view.
const vscode = require('vscode');
const { LiveWatch } = require('./live-watch.js');

exports.activate = ({ subscriptions, workspaceState }) => {
  const liveWatch = new LiveWatch(workspaceState);
  subscriptions.push(
    liveWatch,
    vscode.debug.registerDebugConfigurationProvider('pmemsh', {
      // With no launch.json the configuration is empty, and null has VS Code offer a new one.
      resolveDebugConfiguration: (folder, given) => (given.type ? { cwd: folder?.uri.fsPath, ...given } : null),
    }),
    vscode.commands.registerCommand('pmemsh.addLiveWatch', async (clicked) => {
      const prompt = 'A C expression of static or global variables';
      await liveWatch.add(clicked?.variable?.evaluateName ?? (await vscode.window.showInputBox({ prompt })));
    }),
    vscode.commands.registerCommand('pmemsh.removeLiveWatch', ({ name }) => liveWatch.remove(name)),
  );
};
