// Where a target's RAM is, as far as its stub and its firmware tell.
import { cortexM } from '../../arch/cortex-m.js';
import { regionAt } from '../../backend/memory-map.js';
import type { Firmware } from '../../firmware/firmware.js';
import { extent, order, type Range } from '../../firmware/lookup.js';
import type { Core } from '../../target/core.js';
import type { Target } from '../../target/target.js';

/** OpenOCD calls all that is not flash RAM, so a map with a larger region than this says nothing. */
const MAX_REGION_BYTES = 2n ** 24n;
/** Of a heap or a stack that the firmware leaves all the rest of a large RAM to. */
const MAX_GROWTH_BYTES = 2n ** 20n;
/** An end that is further from its start than this is in another memory. */
const MAX_HEAP_BYTES = 2n ** 27n;
/** Sections that are closer than this are read as one. */
const MAX_PADDING = 256n;
/** What is saved around a stack pointer. Below it may be the frames of calls that have just returned. */
const BELOW_POINTER = 256n;
const ABOVE_POINTER = 1024n;
const CORTEX_M_SYSTEM_SPACE = 0xe0000000n;

/** What linker scripts and start-up code call the ends of the heap and of the stack, without their leading underscores. */
const HEAP_START = /^(?:heap_?(?:start|base|begin)|sheap|image_ram_end)_*$/i;
const HEAP_END = /^(?:heap_?(?:end|limit|top)|eheap|kernel_ram_end)_*$/i;
const STACK_TOP = /^(?:stack|estack|v?stack_?(?:top|start)|initial_sp)_*$/i;

/** Reading a peripheral may change it. */
export function isPlainMemory({ architecture }: Target, address: bigint): boolean {
  return !architecture.isPeripheral(address) && !(architecture === cortexM && address >= CORTEX_M_SYSTEM_SPACE);
}

export function mayBeRam(target: Target, address: bigint): boolean {
  return isPlainMemory(target, address) && (regionAt(target.memoryMap, address)?.type ?? 'ram') === 'ram';
}

export function mappedRam({ memoryMap }: Target): Range[] {
  const regions = memoryMap.filter(({ type }) => type === 'ram');
  if (regions.some(({ length }) => length > MAX_REGION_BYTES)) return [];
  return regions.map(({ start, length }) => ({ low: start, high: start + length }));
}

/** The variables, and the heaps and stacks that have a section. ESP-IDF calls its constants and placeholders writable. */
export function writableSections({ elf }: Firmware): Range[] {
  const sections = elf.sections.filter(({ isAllocated, isWritable, size }) => isAllocated && isWritable && size > 0);
  const all = sections.filter(({ name }) => !/rodata|dummy/.test(name)).map(extent);
  const ranges: Range[] = [];
  for (const range of all.sort((one, other) => order(one.low, other.low))) {
    const last = ranges.at(-1);
    if (!last || range.low > last.high + MAX_PADDING) ranges.push(range);
    else if (range.high > last.high) ranges.splice(-1, 1, { low: last.low, high: range.high });
  }
  return ranges;
}

function labels(firmware: Firmware | undefined, name: RegExp): bigint[] {
  const all = firmware?.symbols.all ?? [];
  return all
    .filter((each) => each.kind === 'label' && name.test(each.name.replace(/^_+/, '')))
    .map(({ address }) => address);
}

function least(...values: bigint[]): bigint {
  return values.sort(order)[0] as bigint;
}

/** It ends at the top of the stack, where the RAM often ends too. */
function aroundPointer(pointer: bigint, tops: readonly bigint[]): Range {
  const word = pointer & ~3n;
  return {
    low: word - least(word, BELOW_POINTER),
    high: least(word + ABOVE_POINTER, ...tops.filter((top) => top >= word)),
  };
}

/** The heaps and stacks that have no section. Some of this may be no memory. */
export function heapsAndStacks(
  { firmware }: Core,
  stackPointers: readonly bigint[],
  initialStack: readonly bigint[],
): Range[] {
  const tops = [...labels(firmware, STACK_TOP), ...initialStack];
  const dataEnds = firmware ? writableSections(firmware).map(({ high }) => high) : [];
  const upTo = (ends: readonly bigint[], low: bigint, reach: bigint): Range[] => {
    const near = ends.filter((end) => end > low && end - low <= reach);
    return near.length > 0 ? [{ low, high: least(...near, low + MAX_GROWTH_BYTES) }] : [];
  };
  // By convention, the heap grows from the end of the variables towards the stack.
  const heapStarts = tops.flatMap((top) => {
    const below = dataEnds.filter((end) => end <= top);
    return below.length > 0 ? top - least(...below.map((end) => top - end)) : [];
  });
  return [
    ...stackPointers
      .map((pointer) => aroundPointer(pointer, tops))
      .flatMap((range) => [range, ...upTo(tops, range.low, MAX_GROWTH_BYTES)]),
    ...labels(firmware, HEAP_START).flatMap((start) =>
      upTo([...labels(firmware, HEAP_END), ...tops], start, MAX_HEAP_BYTES),
    ),
    ...heapStarts.flatMap((start) => upTo(tops, start, MAX_HEAP_BYTES)),
  ];
}
