import type { Datum } from '../../common/datum.js';
import { printable } from '../../common/errors.js';

const WIDTH = 60;
const INDENT = '  ';

/** With a point or an exponent, so that it does not pass for an integer. */
function showFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : value > 0 ? 'Inf' : '-Inf';
  const isOrdinary = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e17);
  if (!isOrdinary) return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return Object.is(value, -0) ? '-0.0' : Number.isInteger(value) ? `${value}.0` : `${value}`;
}

function show(datum: Datum, indent: string, width: number): string {
  if (typeof datum !== 'object') return typeof datum === 'number' ? showFloat(datum) : printable(`${datum}`);
  if ('view' in datum) return printable(datum.view);
  const inner = indent + INDENT;
  const parts = Array.isArray(datum) ? datum.map((each) => show(each, inner, width)) : showFields(datum, inner, width);
  const flat = parts.join(', ');
  if (indent.length + flat.length <= width) return `{${flat}}`;
  const isPlainList = Array.isArray(datum) && datum.every((each) => typeof each !== 'object');
  const lines = isPlainList ? (flat.match(new RegExp(`\\S.{0,${width}}(?:,|$)|\\S[^,]*,?`, 'g')) ?? []) : parts;
  return `{\n${lines.map((line) => inner + line).join('\n')}\n${indent}}`;
}

/** Each as `name = value`. */
export function showFields(fields: Map<string, Datum>, indent = '', width = WIDTH): string[] {
  return [...fields].map(([name, each]) =>
    name === '...' ? name : `${printable(name)} = ${show(each, indent, width)}`,
  );
}

/** Much as C would initialise it. What does not fit on a line gets several. */
export function showDatum(datum: Datum): string {
  return show(datum, '', WIDTH);
}

export function showOnOneLine(datum: Datum): string {
  return show(datum, '', Infinity);
}
