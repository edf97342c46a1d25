import { keyword, many, optional, string, word } from '../framework/params.js';
import { subcommand } from '../framework/record.js';

const work = (): Promise<typeof import('./peripheral-access.js')> => import('./peripheral-access.js');
const path = string('PATH');
/** An option that picks the form. */
const selector = keyword('');

export const peripheralCommands = [
  subcommand({
    name: 'svd',
    summary: "Take the core's peripheral registers from a CMSIS-SVD file",
    args: { file: string('FILE') },
    needs: 'nothing',
    example: 'pmem 0 svd device.svd',
    run: async ({ core }, { file }) => (await work()).load(core, file),
  }),
  subcommand({
    name: 'periph',
    summary:
      "A dict of the peripherals' base addresses. A Cortex-M's SCB, NVIC and SysTick can be named even without an SVD file",
    needs: 'nothing',
    example: 'pmem 0 periph',
    run: async ({ core }) => (await work()).listPeripherals(core),
  }),
  subcommand({
    name: 'periph',
    summary:
      'Read a register (view: its fields) or a field. For a peripheral or a cluster, a dict of the registers that can ' +
      'be read without a side effect',
    args: { path },
    needs: 'memory',
    example: 'pmem 0 periph GPIO.OUT',
    run: async ({ core, signal }, { path }) => (await work()).read(core, path, signal),
  }),
  subcommand({
    name: 'periph',
    summary: "Write a register, or a field by number or by name. A field's neighbours stay as they are",
    args: { path, value: word('VALUE', 'a value', (value) => value) },
    needs: 'memory',
    example: 'pmem 0 periph GPIO.OUT.LED 1',
    run: async ({ core }, { path, value }) => (await work()).write(core, path, value),
  }),
  subcommand({
    name: 'periph',
    summary: 'The address of a peripheral or a register, without touching the target',
    args: { path },
    options: { addr: selector },
    needs: 'nothing',
    suitsHooks: true,
    example: 'pmem 0 periph -addr GPIO.OUT',
    run: async ({ core }, { path }) => (await work()).addressOf(core, path),
  }),
  subcommand({
    name: 'periph',
    summary: 'List the names below PATH, or the peripherals, without touching the target',
    args: { path: optional(path, '') },
    options: { names: selector },
    needs: 'nothing',
    example: 'pmem 0 periph -names GPIO',
    run: async ({ core }, { path }) => (await work()).listNames(core, path),
  }),
  subcommand({
    name: 'periph',
    summary: 'Mark registers as having a side effect when read, so that they are read only when named',
    args: { paths: many(path) },
    options: { skip: selector },
    needs: 'nothing',
    example: 'pmem 0 periph -skip TEMP.DATA',
    run: async ({ core }, { paths }) => (await work()).skip(core, paths),
  }),
];
