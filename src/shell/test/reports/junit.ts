import { printableLines } from '../../../device/common/errors.js';
import { countOf, detailsOf, headlineOf, type Result, titleOf, verdictOf } from '../result.js';

/** What XML cannot hold even as a reference, besides the control characters. */
const INVALID_IN_XML = /[\p{Surrogate}\ufffe\uffff]/gu;

function escaped(text: string, special = /[&<>]/g): string {
  return printableLines(text)
    .replace(INVALID_IN_XML, (unit) => `\\u${unit.charCodeAt(0).toString(16)}`)
    .replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

function element(name: string, attributes: Record<string, string | number | undefined>, content = ''): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escaped(String(value), /[&<>"\n\t]/g)}"`,
  );
  return `<${name}${written.join('')}${content === '' ? '/>' : `>${content}</${name}>`}`;
}

function children(elements: readonly string[], depth: number): string {
  const margin = `\n${'  '.repeat(depth)}`;
  return elements.length === 0 ? '' : `${elements.map((each) => `${margin}  ${each}`).join('')}${margin}`;
}

function seconds(results: readonly Result[]): string {
  return (results.reduce((sum, { ms = 0 }) => sum + ms, 0) / 1000).toFixed(3);
}

function totals(results: readonly Result[]): Record<string, number | string> {
  const [failures, errors] = [countOf(results, 'failed'), countOf(results, 'error')];
  return { tests: results.length, failures, errors, time: seconds(results) };
}

function testCase(result: Result): string {
  const { file, line, skippedBecause, dumps = [] } = result;
  // Jenkins and GitLab keep a file that the output names in this way.
  const output = [result.output ?? '', ...dumps.map((path) => `[[ATTACHMENT|${path}]]\n`)].join('');
  const failure = (name: string): string[] => [
    element(name, { message: headlineOf(result) }, escaped(detailsOf(result))),
  ];
  const verdict = {
    passed: () => [],
    failed: () => failure('failure'),
    error: () => failure('error'),
    skipped: () => [element('skipped', { message: `needs ${skippedBecause}` })],
  }[verdictOf(result)]();
  const parts = [...verdict, ...(output ? [element('system-out', {}, escaped(output))] : [])];
  const attributes = { name: titleOf(result), classname: file, file, line, time: seconds([result]) };
  return element('testcase', attributes, children(parts, 2));
}

/** A suite for each file. */
export function junitReport(results: readonly Result[]): string {
  const byFile = new Map<string, Result[]>(results.map(({ file }) => [file, []]));
  for (const result of results) byFile.get(result.file)?.push(result);
  const suites = [...byFile].map(([name, own]) =>
    element('testsuite', { name, ...totals(own), skipped: countOf(own, 'skipped') }, children(own.map(testCase), 1)),
  );
  const root = element('testsuites', { name: 'pmemsh', ...totals(results) }, children(suites, 0));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
