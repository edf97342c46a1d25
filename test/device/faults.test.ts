import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_FAULTS } from '../../src/device/mock/faulty-line.js';
import { boardOf } from '../../src/device/mock/open.js';
import { connectedTo, testDebugger } from '../support/debugger.js';

const RAM = 0x2000;
const SEEDS = 25;
const OPERATIONS_PER_SEED = 400;
const TIMEOUT_MS = 40;

const operations = fc.record({
  kind: fc.constantFrom('read', 'write', 'step', 'register', 'hit'),
  offset: fc.nat(200),
  data: fc.uint8Array({ minLength: 1, maxLength: 48 }),
});

/** Counts what the simulated core really does, behind the stub's back. */
function spyOn(core) {
  const done = { instructions: 0, writes: 0 };
  const { run, writeMemory } = core;
  core.run = (count, triggers) => {
    if (count === 1) done.instructions++;
    return run.call(core, count, triggers);
  };
  core.writeMemory = (address, bytes) => {
    done.writes++;
    return writeMemory.call(core, address, bytes);
  };
  return done;
}

async function runWithFaults(seed, stub) {
  const { run, session, close } = testDebugger();
  await run(`connect mock,stub=${stub}; pmem 0 bkpt 0 0xbff`);
  const { target } = session.core('0');
  const board = boardOf(session.connections[0].spec);
  const { core } = board.stub;
  const done = spyOn(core);
  const truth = (address, length) => Buffer.from(core.readMemory(address, length));
  const rounds = () => truth(0x100, 2).readUint16LE();
  target.backend.stub.channel.timeoutMs = TIMEOUT_MS;
  // Some stalls outlast the deadline, so replies come late.
  board.setFaults({ ...NO_FAULTS, corrupt: 0.02, drop: 0.01, stall: 0.01, maxStallMs: TIMEOUT_MS * 1.5, seed });

  /** The result, or undefined for an honest failure. */
  const attempt = (script) =>
    run(script).catch((error) => {
      expect(error.errorCode, error.message).toMatch(/^PMEM (TIMEOUT|LINK)/);
      failures++;
    });
  let failures = 0;
  for (const { kind, offset, data } of fc.sample(operations, { seed, numRuns: OPERATIONS_PER_SEED })) {
    const before = { ...done, rounds: rounds(), pc: core.readRegister(8) };
    const where = `seed ${seed}, ${kind}`;
    if (kind === 'read') {
      const bytes = await attempt(`pmem 0 dump ${RAM + offset} ${data.length}`);
      if (bytes !== undefined) expect(Buffer.from(bytes, 'latin1'), where).toEqual(truth(RAM + offset, data.length));
    } else if (kind === 'write') {
      const result = await attempt(`pmem 0 wr ${RAM + offset} ${data.subarray(0, 16).join(' ')} -size 1`);
      expect(done.writes - before.writes, where).toBeOneOf(result === undefined ? [0, 1] : [1]);
      if (result !== undefined)
        expect(truth(RAM + offset, Math.min(data.length, 16)), where).toEqual(Buffer.from(data.subarray(0, 16)));
    } else if (kind === 'step') {
      const result = await attempt('pmem 0 cmd stp');
      expect(done.instructions - before.instructions, where).toBeOneOf(result === undefined ? [0, 1] : [1]);
    } else if (kind === 'register') {
      const value = await attempt(`pmem 0 reg r${offset % 8}`);
      if (value !== undefined) expect(BigInt(value), where).toBe(core.readRegister(offset % 8));
    } else {
      const why = await attempt(`pmem 0 cmd run; pmem 0 wait -timeout ${TIMEOUT_MS * 3}`);
      if (why === undefined) while ((await attempt('pmem 0 cmd halt')) === undefined);
      else expect([why, core.readRegister(8)], where).toEqual(['reason breakpoint pc 0xbff slot 0', 0xbffn]);
      expect(rounds() - before.rounds, where).toBeLessThanOrEqual(1);
    }
  }
  const { counters } = target.backend.stub.channel;
  board.setFaults(NO_FAULTS);
  await close();
  return { failures, faults: counters.retransmissions + counters.damagedPackets + counters.timeouts };
}

test(`${SEEDS * OPERATIONS_PER_SEED} operations over a bad line: no wrong value, nothing done twice, no hang`, async () => {
  const stubs = ['generic', 'qemu', 'blackmagic', 'mri', 'gdbserver'];
  const runs = await Promise.all(
    Array.from({ length: SEEDS }, (_, seed) => runWithFaults(seed + 1, stubs[seed % stubs.length])),
  );
  const total = (key) => runs.reduce((sum, each) => sum + each[key], 0);
  expect(total('faults')).toBeGreaterThan(1000);
  // Nearly every fault is mended. What fails is mostly a write that may or may not have arrived.
  expect(total('failures')).toBeLessThan(total('faults') / 4);
}, 300_000);

describe('a pulled cable', () => {
  test('makes the core OFFLINE, until it is back with its breakpoints', async () => {
    const { run, failure } = await connectedTo('mock');
    await run('pmem 0 bkpt 4 0xa57; pmem 0 wr 0x200 7; mock 0 unplug');
    expect(await run('pmem 0 stat')).toBe('OFFLINE');
    expect(await failure('pmem 0 pc')).toEqual({ kind: 'LINK', message: expect.stringMatching(/^core 0: lost mock/) });
    expect(await run('mock 0 plug; list [pmem 0 stat] [pmem 0 rd 0x200]')).toBe('IDLE 0x00000007');
    expect(await run('pmem 0 cmd run; pmem 0 wait')).toBe('reason breakpoint pc 0xa57 slot 4');
  });

  test.each(['wait -timeout 50000', 'expect never -timeout 50000'])('fails a pending %s', async (pending) => {
    const { run, failure, session } = await connectedTo('mock');
    await run('pmem 0 cmd run');
    const failed = failure(`pmem 0 ${pending}`);
    await boardOf(session.connections[0].spec).unplug();
    expect((await failed).kind).toBe('LINK');
  });

  test('does not pass for the stop that a later wait is for', async () => {
    const { run, failure } = await connectedTo('mock');
    await run('pmem 0 cmd run; mock 0 unplug; mock 0 plug');
    expect((await failure('pmem 0 wait')).kind).toBe('LINK');
  });
});
