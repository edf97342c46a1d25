import { expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { testInterp } from '../support/tcl.js';

const OUTWARD = 'cd encoding exec exit fconfigure file glob load open pwd socket source unload'.split(' ');

test('a safe interpreter and its children have no command for files, processes, sockets or devices', async () => {
  const script = `
    interp create -safe s
    s eval {interp create t}
    foreach path {s {s t}} {
      foreach name [info commands] {if {[interp eval $path [list info commands $name]] eq ""} {lappend missing($path) $name}}
    }
    if {$missing(s) ne $missing(s\\ t)} {error "the child has other commands"}
    lsort $missing(s)`;
  const { stdout, status } = await pmemsh(['-t', 'mock', '-c', script]);
  expect(status).toBe(0);
  expect(stdout.trim().split(' ')).toEqual(
    expect.arrayContaining([...OUTWARD, 'pmem', 'connect', 'disconnect', 'mock', 'uart']),
  );
});

test.each([
  ['tcl::file::exists /', 'not allowed to invoke subcommand exists of file'],
  ['tcl::file::tempfile', 'not allowed to invoke subcommand tempfile of file'],
  ['tcl::file::dirname ~', 'not allowed to invoke subcommand dirname of file'],
  ['tcl::encoding::system ascii', 'not allowed to invoke subcommand system of encoding'],
  ['interp invokehidden {} open /dev/null', 'not allowed to invoke hidden commands from safe interpreter'],
  ['interp expose {} open', 'permission denied: safe interpreter cannot expose commands'],
  ['interp marktrusted [interp create]', 'permission denied: safe interpreter cannot mark trusted'],
  ['puts hello', 'can not find channel named "stdout"'],
  ['set env(PATH)', `can't read "env(PATH)": no such variable`],
  ['clock format 0 -timezone :../../../etc/localtime', 'time zone ":../../../etc/localtime" not found'],
  ['package require tcltest; tcltest::makeFile a b', 'invalid command name "file"'],
  [
    'tcl::LoadLibrary safe-base; safe::interpCreate t -accessPath /; t eval {source {$p(:0:)/x}}',
    'permission denied: safe interpreter cannot expose commands',
  ],
])('in a safe interpreter, %s fails', async (script, message) => {
  const { run } = testInterp();
  await expect(run(`interp create -safe s; s eval {${script}}`)).rejects.toThrow(message);
});
