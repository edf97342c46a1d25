// Compiled code is a plain function, which V8 runs several times faster than a generator. To wait, it saves its
// temporaries and returns. It is then called again with `pc` set to the place where it stopped, and skips whatever
// comes before that. Otherwise `pc` is 0. There are two such functions. The main one can be re-entered only at the head
// of a loop, which leaves V8 free to optimise the rest. The resume function can be entered anywhere else, and switches
// back to the main one once a loop has run a whole iteration without stopping.

/** Where a function can be entered, besides at its beginning. */
export type EntryPoints = 'none' | 'loops' | 'others';

/** A place where a function can be entered again. */
export interface ResumePoint {
  readonly site: number;
  readonly isLoop: boolean;
}

export interface Block {
  /** A label or the head of a loop. */
  readonly head?: string;
  readonly condition?: string;
  readonly body: readonly Statement[];
}

export type Statement = string | ResumePoint | Block;

export class Printer {
  /** The `pc` for the beginning and for each site that has a point, in rising order. */
  readonly points = new Map<number, number>([[0, 0]]);

  constructor(private readonly entryPoints: EntryPoints) {}

  print(statements: readonly Statement[]): string {
    let done = '';
    let plain = '';
    for (const statement of statements) {
      const before = this.points.size;
      const code = this.statement(statement);
      if (this.points.size === before) plain += code;
      else {
        done += `${plain && `if(!pc){\n${plain}}`}if(pc<${this.points.size})${code}`;
        plain = '';
      }
    }
    return done + plain;
  }

  private statement(statement: Statement): string {
    if (typeof statement === 'string') return `${statement}\n`;
    if ('site' in statement) {
      if (this.entryPoints !== (statement.isLoop ? 'loops' : 'others')) return '';
      this.points.set(statement.site, this.points.size);
      return 'pc=0;\n';
    }
    const before = this.points.size;
    const code = this.print(statement.body);
    return `${statement.head ?? `if(${this.points.size > before ? 'pc||' : ''}${statement.condition})`}{\n${code}}\n`;
  }
}
