import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, test } from 'vitest';

/** The Debian package of each outside program. A path stands for a file that a package installs. */
const PACKAGES = {
  tclsh: 'tcl',
  '/usr/share/tcltk/tcllib1.21': 'tcllib',
  'qemu-system-arm': 'qemu-system-arm',
  'arm-none-eabi-gcc': 'gcc-arm-none-eabi',
  '/usr/lib/arm-none-eabi/newlib': 'libnewlib-arm-none-eabi',
  'gdb-multiarch': 'gdb-multiarch',
  'qemu-system-riscv32': 'qemu-system-misc',
  'riscv64-unknown-elf-gcc': 'gcc-riscv64-unknown-elf',
  'qemu-system-i386': 'qemu-system-x86',
  'qemu-system-avr': 'qemu-system-misc',
  'avr-gcc': 'gcc-avr',
  simavr: 'simavr',
  mspdebug: 'mspdebug',
  '/usr/sbin/ip': 'iproute2',
  clang: 'clang',
  'ld.lld': 'lld',
  'llvm-addr2line': 'llvm',
  gdbserver: 'gdbserver',
  gcc: 'gcc',
  '/usr/sbin/ser2net': 'ser2net',
  genhtml: 'lcov',
  junitparser: 'junitparser',
  prove: 'perl',
  openocd: 'openocd',
  ps: 'procps',
  socat: 'socat',
  git: 'git',
  tmux: 'tmux',
  wine: 'wine',
  chromium: 'chromium',
};

function isInstalled(program) {
  const candidates = program.includes('/')
    ? [program]
    : (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, program));
  return candidates.some((path) => {
    try {
      accessSync(path, constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** A suite that needs outside programs. Without them it is skipped, or fails if PMEMSH_REQUIRE_INTEROP is set. */
export function describeWith(programs: (keyof typeof PACKAGES)[], name, suite) {
  const missing = programs.filter((program) => !isInstalled(program)).map((program) => PACKAGES[program]);
  if (missing.length === 0) return describe(name, suite);
  const reason = `${name}: needs the Debian package ${missing.join(' and ')}`;
  if (process.env.PMEMSH_REQUIRE_INTEROP) {
    return test(name, () => {
      throw new Error(reason);
    });
  }
  process.stderr.write(`skipped ${reason}\n`);
  return test.skip(reason, () => {});
}
