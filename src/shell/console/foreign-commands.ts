/** What a GDB or OpenOCD user would type, and the pmemsh spelling. Hints and the manual's table both come from this. */
export const FOREIGN_COMMANDS: readonly (readonly [
  gdb: readonly string[],
  openocd: readonly string[],
  ours: string,
])[] = [
  [['target remote HOST:PORT', 'target extended-remote HOST:PORT'], [], 'connect tcp:HOST:PORT'],
  [['detach'], [], 'disconnect CORE'],
  [['info threads', 'thread N'], ['targets'], 'pmem list'],
  [['quit', 'q'], ['shutdown'], 'exit'],
  [['continue', 'cont', 'c', 'r'], ['resume'], 'run'],
  [['interrupt'], [], 'halt'],
  [[], ['reset halt', 'reset init', 'soft_reset_halt'], 'reset'],
  [[], ['reset run'], 'reset; run'],
  [[], ['wait_halt MS'], 'wait -timeout MS'],
  [['info program'], ['poll'], 'why'],
  [['stepi N', 'si N'], ['step'], 'stp N'],
  [['step', 's'], [], 'line'],
  [['n'], [], 'next'],
  [['finish'], [], 'fin'],
  [['advance LOC'], [], 'until LOC'],
  [['jump LOC'], [], 'pc LOC; run'],
  [['break LOC', 'br LOC', 'b LOC'], ['bp ADDR'], 'bkpt add LOC'],
  [['tbreak LOC', 'tb LOC'], [], 'bkpt add LOC -once'],
  [['hbreak LOC', 'hb LOC'], [], 'bkpt add LOC -hw'],
  [['condition N EXPR'], [], 'bkpt SLOT LOC -if EXPR'],
  [['commands N'], [], 'bkpt SLOT LOC -do SCRIPT'],
  [['delete N', 'del N', 'd N'], ['rbp ADDR'], 'bkpt SLOT off'],
  [['info breakpoints', 'info break', 'i b'], [], 'bkpt'],
  [[], ['wp ADDR'], 'watch add LOC'],
  [['rwatch LOC'], [], 'watch add LOC -on read'],
  [['awatch LOC'], [], 'watch add LOC -on access'],
  [[], ['rwp ADDR'], 'watch SLOT off'],
  [['info registers', 'info reg', 'i r'], ['get_reg'], 'regs'],
  [['info all-registers'], [], 'regs -all'],
  [[], ['set_reg'], 'reg NAME VALUE'],
  [['x/4x ADDR'], ['mdw ADDR 4', 'read_memory'], 'rd LOC 4'],
  [[], ['mdh ADDR 4'], 'rd LOC 4 -size 2'],
  [[], ['mdb ADDR 64'], 'dump LOC 64'],
  [[], ['mww ADDR VALUE', 'write_memory'], 'wr LOC VALUE'],
  [[], ['mwh ADDR VALUE'], 'wr LOC VALUE -size 2'],
  [[], ['mwb ADDR VALUE'], 'wr LOC VALUE -size 1'],
  [['dump binary memory FILE'], ['dump_image FILE'], 'save FILE LOC LENGTH'],
  [['load FILE', 'restore FILE'], ['program FILE', 'load_image FILE', 'flash write_image FILE'], 'pmem CORE load FILE'],
  [['compare-sections'], ['verify_image FILE'], 'verify FILE'],
  [['symbol-file FILE'], [], 'elf FILE'],
  [['backtrace', 'info stack'], [], 'bt'],
  [['info threads'], [], 'tasks'],
  [['thread N'], [], 'task NAME-OR-ID'],
  [['info locals', 'info args', 'frame N', 'up', 'down'], [], 'locals -frame N'],
  [['p EXPR', 'display EXPR'], [], 'print EXPR'],
  [['set var NAME = VALUE'], [], 'assign EXPR VALUE'],
  [['info address NAME'], [], 'sym NAME'],
  [['info symbol ADDR', 'info line'], [], 'where LOC'],
  [['l LOC'], [], 'src LOC'],
  [['disassemble LOC', 'disas LOC'], ['arm disassemble ADDR'], 'dis LOC'],
];

/** The words that identify a foreign command: those before its placeholders, without a format such as `/4x`. */
function commandWords(spelling: string): string {
  return spelling.replace(/\/.*| [A-Z\d].*/, '');
}

/** How pmemsh spells a command that was typed as for GDB or OpenOCD. */
export function pmemshEquivalent(typed: string): string | undefined {
  const words = `${typed
    .trim()
    .replace(/^x\/\d*i\b/, 'disas')
    .replace(/^file(?= +\S+\.(?:elf|axf|out)$)/, 'symbol-file')
    .replace(/[\s/]+/g, ' ')} `;
  const rows = FOREIGN_COMMANDS.filter(([gdb, openocd]) =>
    [...gdb, ...openocd].some((spelling) => words.startsWith(`${commandWords(spelling)} `)),
  );
  return rows.map(([, , ours]) => ours).join(', or ') || undefined;
}
