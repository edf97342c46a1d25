import { printableLines } from '../../device/common/errors.js';
import type { Interp } from '../../interp/interp.js';
import type { CommandNode } from '../../interp/syntax/tree.js';
import { text, type Value } from '../../interp/values/value.js';
import { display } from './display.js';
import type { Viewed } from './record.js';

/** A result may contain text from a target, so control characters are escaped at a terminal. */
export function plainView(value: Value): string {
  return display.isTerminal ? printableLines(text(value)) : text(value);
}

/** Holds the view of the latest result that has one, for the console and for `show`. */
export class Views {
  private latest: { viewed: Viewed; site: CommandNode | undefined } | undefined;

  constructor(private readonly interp: Interp) {}

  offer(viewed: Viewed): Value {
    this.latest = { viewed, site: this.interp.activation?.command };
    return viewed.value;
  }

  /** How to show a result: by its view, if it came straight from the command at `site`, and else as it is. */
  render(result: Value, site: CommandNode | undefined): string {
    const { latest } = this;
    this.latest = undefined;
    return latest && latest.site === site && latest.viewed.value === result ? latest.viewed.view() : plainView(result);
  }
}
