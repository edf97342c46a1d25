import type { Interp } from '../../interp.js';
import autoLoader from '../../library/auto-load.tcl?raw';
import { loadLibraryCommand } from '../../library/index.js';
import { install } from '../../runtime/ensemble.js';
import { splitName } from '../../runtime/namespace.js';
import { list } from '../../values/list.js';
import { defineProcedure } from '../language/procedures.js';
import { loadCommands } from './load.js';
import { packageCommand } from './package.js';
import { pkgconfigCommand, zlibPkgconfigCommand } from './pkgconfig.js';
import { prefixCommand } from './prefix.js';
import { Packages } from './registry.js';

/** Where Debian, Fedora, Homebrew and a build from source put Tcl's packages. */
function systemFolders(): string[] {
  if (process.platform === 'win32') return [];
  if (process.platform === 'darwin') return ['/opt/homebrew/lib', '/usr/local/lib', '/Library/Tcl'];
  const debian = ['/usr/local/lib/tcltk', '/usr/local/share/tcltk', '/usr/lib/tcltk', '/usr/share/tcltk'];
  return [...debian, '/usr/share/tcl8.6', '/usr/local/lib', '/usr/lib'];
}

export function installPackages(interp: Interp): void {
  install(interp, [packageCommand, ...loadCommands]);
  install(interp, [prefixCommand, pkgconfigCommand, loadLibraryCommand], '::tcl::');
  install(interp, [zlibPkgconfigCommand], '::zlib::');
  interp.global.ensureDescendant('tcl').exports = ['prefix'];
}

/** Lets the interpreter find packages and commands in files, which a safe one must not. */
export function installSearch(interp: Interp): void {
  const folders = list(systemFolders());
  interp.setVariable('::tcl_pkgPath', folders);
  interp.setVariable('::auto_path', `${process.env.TCLLIBPATH ?? ''} ${folders}`.trim());
  interp.service(Packages).finder = '::tcl::tm::UnknownHandler ::tclPkgUnknown';
  // The file holds only procedures. Extracting them is much faster at start-up than evaluating it.
  for (const [, name = '', parameters = '', body = ''] of autoLoader.matchAll(
    /^proc (\S+) \{(.*)\} \{(\r?\n[\s\S]*?\n)\}/gm,
  )) {
    const { qualifiers, tail } = splitName(name);
    defineProcedure(interp, interp.global.ensureDescendant(qualifiers), tail, parameters, body);
  }
}
