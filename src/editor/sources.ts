import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Firmware, Place } from '../device/firmware/firmware.js';
import { namesFile } from '../device/firmware/sites.js';
import type { Core } from '../device/target/core.js';
import type { Client } from './client.js';

function realPathOf(path: string | undefined): string | undefined {
  try {
    return path && realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** A file that cannot be found has its name alone. */
export function sourceOf(client: Client, { firmware }: Core, { file, line }: Place): Partial<Dap.StackFrame> {
  if (!file || !line) return {};
  const path = firmware?.findSource(file);
  const found = path === undefined ? { presentationHint: 'deemphasize' as const } : { path: client.fromPath(path) };
  return { source: { name: basename(file), ...found }, line: line - 1 + client.firstLine };
}

/** The editor may reach a file through a link, or in another letter case, as VS Code does with a Windows drive. */
export function fileInFirmware(firmware: Firmware, path: string): string {
  const name = basename(path).toLowerCase();
  const namesakes = [...firmware.dwarf.unitsByFile().keys()].filter((file) => namesFile(name, file.toLowerCase()));
  const isPlain = namesakes.some((file) => namesFile(path, firmware.findSource(file)));
  const real = isPlain ? undefined : realPathOf(path);
  return (real && namesakes.find((file) => realPathOf(firmware.findSource(file)) === real)) || path;
}
