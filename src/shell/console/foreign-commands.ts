/** Words of GDB and OpenOCD that do not run, and the pmemsh spelling. Hints and the manual's table both come from this. */
export const FOREIGN_COMMANDS: readonly (readonly [
  gdb: readonly string[],
  openocd: readonly string[],
  ours: string,
])[] = [
  [[], ['targets'], 'pmem list'],
  [[], ['shutdown'], 'exit'],
  [[], ['resume'], 'run'],
  [[], ['reset halt', 'reset init', 'soft_reset_halt'], 'reset'],
  [[], ['reset run'], 'reset; run'],
  [[], ['wait_halt MS'], 'wait -timeout MS'],
  [[], ['poll'], 'why'],
  [[], ['bp ADDR'], 'bkpt add LOC'],
  [['commands N'], [], 'bkpt SLOT -do SCRIPT'],
  [['dprintf LOC'], [], 'bkpt add LOC -log TEXT'],
  [[], ['rbp ADDR'], 'bkpt SLOT off'],
  [[], ['wp ADDR'], 'watch add LOC'],
  [[], ['rwp ADDR'], 'watch SLOT off'],
  [['reverse-step', 'reverse-next', 'reverse-finish'], [], 'tbreak LOC; rc'],
  [[], ['get_reg'], 'regs'],
  [[], ['set_reg'], 'reg NAME VALUE'],
  [[], ['mdw ADDR 4', 'read_memory'], 'rd LOC 4'],
  [[], ['mdh ADDR 4'], 'rd LOC 4 -size 2'],
  [[], ['mdb ADDR 64'], 'dump LOC 64'],
  [[], ['mww ADDR VALUE', 'write_memory'], 'wr LOC VALUE'],
  [[], ['mwh ADDR VALUE'], 'wr LOC VALUE -size 2'],
  [[], ['mwb ADDR VALUE'], 'wr LOC VALUE -size 1'],
  [['dump binary memory FILE'], ['dump_image FILE'], 'save FILE LOC LENGTH'],
  [['restore FILE'], ['program FILE', 'load_image FILE', 'flash write_image FILE'], 'load FILE'],
  [[], ['verify_image FILE'], 'verify FILE'],
  [[], ['arm disassemble ADDR'], 'dis LOC'],
];

/** The words that identify a foreign command: those before its placeholders. */
function commandWords(spelling: string): string {
  return spelling.replace(/ [A-Z\d].*/, '');
}

/** How pmemsh spells a command that was typed as for GDB or OpenOCD. */
export function pmemshEquivalent(typed: string): string | undefined {
  const words = `${typed.trim().replace(/\s+/g, ' ')} `;
  const rows = FOREIGN_COMMANDS.filter(([gdb, openocd]) =>
    [...gdb, ...openocd].some((spelling) => words.startsWith(`${commandWords(spelling)} `)),
  );
  return rows.map(([, , ours]) => ours).join(', or ') || undefined;
}
