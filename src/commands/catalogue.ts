import { assertSignature } from './assert.js';
import type { Section, Signature } from './framework/record.js';
import { helpCommand } from './help.js';
import { mockCommands } from './mock.js';
import { plot } from './plot.js';
import { TOPICS } from './pmem/index.js';
import { portCommands } from './ports.js';
import { showSignature } from './show.js';
import { listCores, targetCommands } from './targets.js';

export const PMEM_PREFIX = 'pmem CORE ';
export const MOCK_PREFIX = 'mock CORE ';

const help = helpCommand(() => SECTIONS);

/** The commands that name no core, and wait as device commands do. */
export const SESSION_COMMANDS = [...targetCommands, ...portCommands, plot, help];

/** Every command, under the headings of `help` and of the reference. */
export const SECTIONS: readonly Section[] = [
  { heading: 'Targets', prefix: '', forms: [...targetCommands, listCores] },
  ...[...TOPICS].map(([heading, forms]) => ({ heading, prefix: PMEM_PREFIX, forms })),
  { heading: 'Other ports', prefix: '', forms: portCommands },
  { heading: 'Mocks', prefix: MOCK_PREFIX, forms: mockCommands },
  { heading: 'Tests', prefix: '', forms: [assertSignature] },
  { heading: 'Showing things', prefix: '', forms: [showSignature, plot, help] },
];

export function formsWith(prefix: string): Signature[] {
  return SECTIONS.flatMap((section) => (section.prefix === prefix ? section.forms : []));
}
