// A prefix that was unique in a release keeps its meaning, so newer names yield to the released ones. The tables hold
// what was released: a new command or option needs no entry.
import { completions } from '../../interp/values/choice.js';

/** For the first word of each command, the words and options that could follow it. */
type Vocabulary = Readonly<Record<string, string>>;

const PMEM: Vocabulary = {
  assign: '-frame',
  bkpt: 'add clear -hw -sw -once -if -do',
  bt: '',
  cmd: 'run halt stp line next fin reset until -timeout',
  dis: '',
  dump: '',
  elf: '',
  expect: '-timeout',
  fault: '-catch',
  fill: '',
  find: '',
  info: '',
  load: '-at -force',
  locals: '-frame',
  monitor: '',
  output: '',
  packet: '',
  pc: '',
  periph: '-addr -names -skip',
  print: '-frame',
  profile: '',
  put: '',
  rd: '-size',
  reg: '',
  regs: '-all',
  rstack: '',
  rtt: 'start stop',
  save: '',
  send: '',
  src: '',
  stat: '',
  svd: '',
  sym: '',
  verify: '-at',
  wait: '-timeout',
  watch: 'add clear -size -on -once -if -do',
  where: '',
  why: '',
  wr: '-size',
};

const MOCK: Vocabulary = {
  irq: '',
  link: '-baud -latency -corrupt -drop -seed',
  'on-read': '',
  'on-write': '',
  plug: '',
  unplug: '',
};

const GLOBAL: Vocabulary = {
  assert: '',
  connect: '',
  disconnect: '',
  expect: '-timeout',
  help: '',
  mock: '',
  plot: '-count -every -csv -core',
  pmem: 'list',
  show: '',
  uart: 'open',
};

const FOLLOWING = new Map(Object.entries({ ...GLOBAL, ...MOCK, ...PMEM }));

function followed(command: string, word: string): boolean {
  return FOLLOWING.get(command)?.split(' ').includes(word) ?? false;
}

/** As `completions`, but if any of those is established, the others are left out. */
export function meanings(word: string, names: readonly string[], isEstablished: (name: string) => boolean): string[] {
  const all = completions(word, names);
  const established = all.filter(isEstablished);
  return established.length > 0 ? established : all;
}

/** Which of a command's options `word` may stand for. All are without their dash. */
export function optionsMeant(command: string, word: string, names: readonly string[]): string[] {
  return meanings(word, names, (name) => followed(command, `-${name}`));
}

/** Which of the words that can follow `command` may be meant, as `add` is in `bkpt a`. */
export function secondWordsMeant(command: string, word: string, names: readonly string[]): string[] {
  return meanings(word, names, (name) => followed(command, name));
}

/** Whether the console took this word for `pmem CORE WORD` or `pmem CORE cmd WORD`. */
export function isReleasedBareWord(name: string): boolean {
  return Object.hasOwn(PMEM, name) || followed('cmd', name);
}

export function isReleasedCommand(name: string): boolean {
  return Object.hasOwn(GLOBAL, name);
}

/** Such a command took a word with a dash as data, and so has no "bad option". */
export function wasReleasedWithoutOptions(command: string): boolean {
  return FOLLOWING.get(command)?.includes('-') === false;
}
