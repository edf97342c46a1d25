import { fromHexNumber, type Handler, type Route } from '../routes.js';
import { first, type StubParts } from './dialect.js';

type Trigger = readonly [type: number, address: number, size: number];

const FULL = 'E02';

/** ESP-IDF's tables, as on RISC-V. They outlive a stop, and the counts that guard them do not. */
export function espIdfBreakpoints({ core, simulation }: StubParts): Route[] {
  const { comparators } = core;
  const breakpoints = new Set<number>();
  let watchpoints: (Trigger | undefined)[] = [];
  let breakpointCount = 0;
  let watchpointCount = 0;

  /** Both kinds take the same comparators, and what does not fit is left out. */
  const program = (): string => {
    const all = [
      ...[...breakpoints].map((address): Trigger => [0, address, 0]),
      ...watchpoints.filter((each) => each !== undefined),
    ];
    simulation.triggers.clear();
    for (const trigger of all.slice(0, comparators)) simulation.triggers.insert(...trigger);
    return 'OK';
  };
  const insertBreakpoint: Handler = (digits) => {
    const address = fromHexNumber(digits);
    if (breakpointCount >= comparators) return FULL;
    if (!breakpoints.has(address) && breakpoints.size < comparators) {
      breakpoints.add(address);
      breakpointCount++;
    }
    return program();
  };
  const removeBreakpoint: Handler = (digits) => {
    if (breakpoints.delete(fromHexNumber(digits))) breakpointCount--;
    return program();
  };
  const insertWatchpoint: Handler = (type, address, size) => {
    if (watchpointCount >= comparators) return FULL;
    watchpoints[watchpointCount++] = [Number(type), fromHexNumber(address), fromHexNumber(size)];
    return program();
  };
  const removeWatchpoints: Handler = (digits) => {
    watchpoints = watchpoints.map((each) => (each?.[1] === fromHexNumber(digits) ? undefined : each));
    return program();
  };
  const forgetCounts = (): void => {
    breakpointCount = 0;
    watchpointCount = 0;
  };
  return [
    [/^Z0,(\w+),/, insertBreakpoint],
    [/^z0,(\w+),/, removeBreakpoint],
    [/^[Zz]1/, () => undefined],
    [/^Z([2-4]),(\w+),(\w+)$/, insertWatchpoint],
    [/^z[2-4],(\w+),/, removeWatchpoints],
    [/^[cs]$/, first(forgetCounts)],
  ];
}
