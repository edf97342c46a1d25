const STAR = 0x2a;
const QUESTION_MARK = 0x3f;
const OPEN_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_BRACKET = 0x5d;

/** Where the set that opens at `open` ends if it holds `character`, else -1. */
function matchSet(pattern: string, open: number, character: number): number {
  let at = open + 1;
  for (;;) {
    const first = pattern.codePointAt(at);
    if (first === undefined || first === CLOSE_BRACKET) return -1;
    at += first > 0xffff ? 2 : 1;
    let last: number | undefined = first;
    if (pattern[at] === '-') {
      last = pattern.codePointAt(at + 1);
      if (last === undefined) return -1;
      at += last > 0xffff ? 3 : 2;
    }
    if ((first <= character && character <= last) || (last <= character && character <= first)) break;
  }
  const close = pattern.indexOf(']', at);
  return close < 0 ? pattern.length : close + 1;
}

/** `string match`. Only the latest `*` is ever retried, so no pattern takes exponential time. */
export function matchesGlob(pattern: string, subject: string): boolean {
  let at = 0;
  let afterStar = -1;
  let retryFrom = 0;
  for (let position = 0; position < subject.length; ) {
    let wanted = at < pattern.length ? pattern.charCodeAt(at) : -1;
    if (wanted === STAR) {
      afterStar = ++at;
      if (at === pattern.length) return true;
      retryFrom = position;
      continue;
    }
    if (wanted === QUESTION_MARK || wanted === OPEN_BRACKET) {
      const character = subject.codePointAt(position) as number;
      at = wanted === QUESTION_MARK ? at + 1 : matchSet(pattern, at, character);
      if (character > 0xffff) position++;
    } else {
      if (wanted === BACKSLASH) wanted = pattern.charCodeAt(++at);
      at = wanted === subject.charCodeAt(position) ? at + 1 : -1;
    }
    if (at >= 0) position++;
    else if (afterStar < 0) return false;
    else {
      at = afterStar;
      position = ++retryFrom;
    }
  }
  while (at < pattern.length && pattern.charCodeAt(at) === STAR) at++;
  return at === pattern.length;
}
