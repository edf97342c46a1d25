import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pmemsh } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';

const folder = scratchFolder();

function runScript(contents, { before = [], ...options } = {}) {
  writeFileSync(join(folder, 'main.tcl'), contents);
  return pmemsh([...before, 'main.tcl'], { cwd: folder, ...options });
}

describe('--plain', () => {
  test('shows errors and no results, and succeeds', async () => {
    const input = 'set a 1\nerror bad\ngets stdin line\nnext\nputs $line\nputs {unfinished\n';
    expect(await pmemsh(['--plain'], { input })).toMatchObject({ stdout: 'next\n', stderr: 'bad\n', status: 0 });
  });

  test('prompts while tcl_interactive is set', async () => {
    const input = 'set tcl_interactive 1\nset tcl_prompt2 {puts -nonewline >}\nllength {\na}\n';
    expect((await pmemsh(['--plain'], { input })).stdout).toBe('1\n% puts -nonewline >\n% >1\n% ');
  });

  test('is what a script gets when it starts another pmemsh', async () => {
    const script = `set env(PATH) {}
      set child [open |[list [info nameofexecutable]] r+]
      puts $child {set a 5; puts $a; list more}
      flush $child
      puts [gets $child]
      close $child`;
    expect(await runScript(script)).toMatchObject({ stdout: '5\n', stderr: '', status: 0 });
  });
});

describe('a script', () => {
  test('ends with a call of its own exit', async () => {
    const script = 'rename exit leave; proc exit {status} {puts $status; leave 7}; error bad';
    expect(await runScript(script)).toMatchObject({ stdout: '1\n', status: 7 });
  });

  test('that prints in a burst keeps its order with errors and children', async () => {
    const script = `set child [open child.tcl w]
      puts $child {
        for {set i 0} {$i < 1000} {incr i} {puts a}
        exec echo b >@ stdout
        for {set i 0} {$i < 1000} {incr i} {puts c}
        puts stderr d
        puts e
      }
      close $child
      puts [exec [info nameofexecutable] child.tcl 2>@1]`;
    expect((await runScript(script)).stdout).toBe(`${'a\n'.repeat(1000)}b\n${'c\n'.repeat(1000)}d\ne\n`);
  });

  test('that closes standard input lets its writer know', async () => {
    const script = `set child [open |[list [info nameofexecutable]] r+]
      puts $child {close stdin; puts closed; after 20000}
      flush $child
      gets $child
      puts $child more
      catch {flush $child}
      puts $errorCode
      exec kill [pid $child]
      catch {close $child}`;
    expect((await runScript(script)).stdout).toBe('POSIX EPIPE {broken pipe}\n');
  });

  test('can seek in a file on its standard input', async () => {
    writeFileSync(join(folder, 'seeker.tcl'), 'gets stdin; puts [tell stdin]; seek stdin 1; puts [gets stdin]');
    writeFileSync(join(folder, 'lines'), 'abc\ndef\n');
    expect((await runScript('puts [exec [info nameofexecutable] seeker.tcl < lines]')).stdout).toBe('4\nbc\n');
  });

  test('is read in the encoding that is named', async () => {
    const { stdout } = await runScript('puts [string length é]', { before: ['-encoding', 'iso8859-1'] });
    expect(stdout).toBe('2\n');
  });

  test('with faulty TCLTEST_OPTIONS gets a warning', async () => {
    const env = { TCLTEST_OPTIONS: '-match a -debug' };
    expect((await runScript('package require tcltest; puts [tcltest::match]', { env })).stdout).toBe(
      'WARNING: invalid TCLTEST_OPTIONS: "-match a -debug":\n  should be -option value ?-option value ...?\na\n',
    );
  });
});
