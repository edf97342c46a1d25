const INTEGER_WORDS = /\b(?:(?:signed|unsigned|short|long|int|char)\b ?)+/g;

/** Compilers and people order and abbreviate these words in many ways. */
function integerName(spelled: string): string {
  const words = spelled.trim().split(' ');
  const size = words.filter((word) => word === 'short' || word === 'long' || word === 'char').join(' ') || 'int';
  const isMarked = words.includes('signed') && size === 'char';
  return `${words.includes('unsigned') ? 'unsigned ' : isMarked ? 'signed ' : ''}${size} `;
}

/** One spelling for `Ring<short int, 4u>` and `Ring<short,4>`. */
function canonical(name: string): string {
  return name
    .replace(/\s+/g, ' ')
    .replace(/\b(?:struct|class|enum|union) |\b__(?:cxx11|\d)::/g, '')
    .replace(INTEGER_WORDS, integerName)
    .replace(/\((?:[a-z]+ )+\)(?=-?\d)/g, '')
    .replace(/\b(0x[\da-f]+|\d+)[ul]*\b/gi, (_, digits: string) => `${BigInt(digits)}`)
    .replace(/(?<=[<,] ?)([\w: ]+?) +const\b/g, 'const $1')
    .replace(/ (?!\w)|(?<!\w) /g, '');
}

/** Where the list of template arguments that `at` lies in is closed. */
function endOfArguments(name: string, at: number): number {
  for (let depth = 0, end = at; end < name.length; end++) {
    if (name[end] === '<') depth++;
    if (name[end] === '>' && depth-- === 0) return end;
  }
  return name.length;
}

/** Whether `name` from `start` on is `given`, but for last arguments that are left out, as those with defaults are. */
function continuesAs(name: string, start: number, given: string): boolean {
  let at = start;
  for (const character of given.split('')) {
    if (character === '>' && name[at] === ',') at = endOfArguments(name, at);
    if (name[at++] !== character) return false;
  }
  return at === name.length;
}

/** A test for the names that a person may mean by one with template arguments. Outer namespaces may be left out. */
export function meansTemplate(spelled: string): (name: string) => boolean {
  const given = canonical(spelled);
  const head = given.slice(0, given.indexOf('<'));
  const template = `${head.slice(head.lastIndexOf(':') + 1)}<`;
  return (each) => {
    if (!each.includes(template)) return false;
    const name = `::${canonical(each)}`;
    return [...name.matchAll(/::/g)].some(({ index }) => continuesAs(name, index + 2, given));
  };
}
