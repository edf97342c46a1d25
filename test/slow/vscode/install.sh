#!/usr/bin/env bash
# Installs a VS Code that runs in a browser, and the library that drives one. They are 300 MB that only this folder's
# test needs, so they are no dependencies of the package. Later versions of code-server need Node 24.
set -euo pipefail
cd "$(dirname "$0")/../../.."
mkdir -p node_modules/.cache/code-server
cd node_modules/.cache/code-server
quiet=(--no-audit --no-fund --loglevel=error)
# Its own install script would download prebuilt programs. These three build against the headers of this Node.
headers=--nodedir=$(node -p 'path.resolve(process.execPath, "../..")')
echo '{ "private": true }' >package.json
npm install "${quiet[@]}" --ignore-scripts code-server@4.100.3 playwright-core@1.66.1
npm rebuild "${quiet[@]}" "$headers" argon2
cd node_modules/code-server/lib/vscode
npm install "${quiet[@]}" --ignore-scripts --omit=dev
npm rebuild "${quiet[@]}" "$headers" @vscode/spdlog native-watchdog
ln -sfn node_modules node_modules.asar
