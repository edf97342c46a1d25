/** The innermost command that is open at the end of a line. */
interface OpenCommand {
  words: string[];
  /** The word that is being typed, without its quoting. */
  partial: string;
  /** If this is the first word inside braces or quotes, the words of the enclosing command. */
  outerWords?: readonly string[] | undefined;
}

const CLOSERS: Readonly<Record<string, string>> = { '[': ']', '{': '}', '"': '"' };

/** A rough parse, since Tcl's parser rejects an unfinished command. */
export function commandAtEnd(line: string): OpenCommand {
  const outer: { command: OpenCommand; closer: string }[] = [];
  let command: OpenCommand = { words: [], partial: '' };
  for (const [token] of line.matchAll(/\\?./gs)) {
    const enclosing = outer.at(-1);
    if (enclosing && token === enclosing.closer) {
      outer.pop();
      // The enclosed text is replaced by a placeholder, unless it is a C array index.
      const isIndex = token === ']' && command.words.length === 0 && /^\w+$/.test(command.partial);
      command = { ...enclosing.command, partial: enclosing.command.partial + (isIndex ? `[${command.partial}]` : '_') };
    } else if (Object.hasOwn(CLOSERS, token)) {
      outer.push({ command, closer: CLOSERS[token] as string });
      command = { words: [], partial: '', outerWords: token === '[' ? undefined : command.words };
    } else if (token === ';') command = { words: [], partial: '' };
    else if (!/^\s$/.test(token)) command.partial += token.slice(-1);
    else if (command.partial !== '') command = { words: [...command.words, command.partial], partial: '' };
  }
  return command;
}
