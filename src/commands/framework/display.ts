import picocolors from 'picocolors';

/** The output that views are drawn for. Without a terminal it has no colour and unlimited width. */
export const display = { isTerminal: false, hasColour: false, columns: (): number => Infinity };

const STYLES = { heading: 'bold', changed: 'yellow', quiet: 'dim', good: 'green', bad: 'red' } as const;
const colours = picocolors.createColors(true);

export function styled(style: keyof typeof STYLES, text: string): string {
  return display.hasColour && text !== '' ? colours[STYLES[style]](text) : text;
}

/** Highlights with colour, or with a star at a terminal that has none. */
export function highlighted(text: string): string {
  return display.hasColour || display.columns() === Infinity ? styled('changed', text) : `${text}*`;
}
