// PMEMSH_SEED and PMEMSH_RUNS choose the seed and the number of operations.
import { expect, test } from 'vitest';
import { badLine, seededRandom } from '../support/bad-line.js';
import { connectedTo } from '../support/debugger.js';
import { build } from '../support/firmware.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';

const SEED = Number(process.env.PMEMSH_SEED ?? 1);
const OPERATIONS = Number(process.env.PMEMSH_RUNS ?? 1500);
const TIMEOUT_MS = 60;
const RING_LENGTH = 32;
const BUFFER_BYTES = 512;

/** What ring.S does in `count` instructions. `at` is the index of the next one. */
function advanced(state, count) {
  let { at, r0 } = state;
  for (let done = 0; done < count; done++, at = (at + 1) % RING_LENGTH) if (at < RING_LENGTH - 1) r0 = (r0 + 1) >>> 0;
  return { ...state, at, r0 };
}

/** Each operation gives a script, its result and the next state, and the states that a reported failure may leave. */
function operations({ ring, buffer }, random) {
  const pcOf = (at) => `0x${(Number(ring) + 2 * at).toString(16)}`;
  const range = () => ({ offset: random(BUFFER_BYTES - 64), length: 1 + random(64) });
  const stepsUpTo = (state, count) => Array.from({ length: count + 1 }, (_, done) => advanced(state, done));
  return {
    read(state) {
      const { offset, length } = range();
      const script = `binary encode hex [pmem 0 dump ${Number(buffer) + offset} ${length}]`;
      return { script, result: state.memory.slice(2 * offset, 2 * (offset + length)) };
    },
    write(state) {
      const { offset, length } = range();
      const data = Buffer.from(Array.from({ length }, () => random(256))).toString('hex');
      const next = {
        ...state,
        memory: state.memory.slice(0, 2 * offset) + data + state.memory.slice(2 * (offset + length)),
      };
      return { script: `pmem 0 put ${Number(buffer) + offset} [binary format H* ${data}]`, next };
    },
    registers: (state) => ({
      script: 'list [pmem 0 pc] [expr [pmem 0 reg r0]] [expr [pmem 0 reg r1]]',
      result: `${pcOf(state.at)} ${state.r0} ${state.r1}`,
    }),
    setRegister(state) {
      const r1 = random(2 ** 32);
      return { script: `pmem 0 reg r1 ${r1}`, next: { ...state, r1 } };
    },
    step(state) {
      const count = 1 + random(3);
      const next = advanced(state, count);
      const script = `pmem 0 cmd stp ${count}; pmem 0 why`;
      return { script, result: `reason step pc ${pcOf(next.at)}`, next, partly: stepsUpTo(state, count) };
    },
    hit(state) {
      const count = 1 + random(RING_LENGTH - 1);
      const next = advanced(state, count);
      // A stray byte halts QEMU, which is reported as a halt. At the breakpoint, resuming would step over it.
      const script = `pmem 0 bkpt 0 ${pcOf(next.at)}
        while 1 {
          pmem 0 cmd run
          set why [pmem 0 wait -timeout ${4 * TIMEOUT_MS}]
          if {[dict get $why reason] ne "halt" || [dict get $why pc] == ${pcOf(next.at)}} break
        }
        dict get $why pc`;
      return { script, result: pcOf(next.at), next, partly: stepsUpTo(state, count) };
    },
  };
}

describeWith(['qemu-system-arm', 'arm-none-eabi-gcc'], 'QEMU behind a bad line', () => {
  const folder = scratchFolder();

  test(
    `${OPERATIONS} operations give no wrong value, lose no step and do not hang`,
    async () => {
      const flags = ['-mcpu=cortex-m3', '-nostdlib', '-Wl,-Ttext=0,-Tbss=0x20000000,-estart'];
      const { elf, symbols } = build(folder, 'arm-none-eabi-', 'ring.S', flags);
      const { port } = await qemuOnTcp('qemu-system-arm', ['-M', 'mps2-an385', '-kernel', elf]);
      const line = await badLine(port, { seed: SEED, oneIn: 120, maxDelayMs: 2 * TIMEOUT_MS });
      const { run, session, warnings } = await connectedTo();
      const packets = [];
      session.events.on('trace', (...words) => packets.push(words.join(' ')) > 200 && packets.splice(0, 100));
      await run(`connect ${line.spec},timeout=10000; pmem 0 cmd until ${symbols.ring}`);
      const { channel } = session.core('0').target.backend.stub;
      channel.timeoutMs = TIMEOUT_MS;
      const isHonest = ({ errorCode }) => /^PMEM (TIMEOUT|LINK)/.test(errorCode);

      /** The real state, read over a sound line. */
      async function observe() {
        line.isFaulty = false;
        const script = `pmem 0 cmd halt; list [pmem 0 pc] [pmem 0 reg r0] [pmem 0 reg r1] [binary encode hex [pmem 0 dump ${symbols.buffer} ${BUFFER_BYTES}]]`;
        for (let tries = 1; ; tries++)
          try {
            const [pc, r0, r1, memory] = (await run(script)).split(' ');
            return { at: (pc - symbols.ring) / 2, r0: Number(r0), r1: Number(r1), memory };
          } catch (error) {
            if (!isHonest(error) || tries === 100) throw error;
          }
      }

      const random = seededRandom(SEED + 1000);
      const all = Object.values(operations(symbols, random));
      let state = await observe();
      let failures = 0;
      for (let done = 0; done < OPERATIONS; done++) {
        const { script, result = '', next = state, partly = [state, next] } = all[random(all.length)](state);
        const context = () => `operation ${done}: ${script}\n${packets.slice(-60).join('\n')}\n`;
        line.isFaulty = true;
        // Until a line has shown a fault, pmemsh spares some checks. That case needs testing too.
        if (done % 100 === 0) Object.assign(channel.counters, new channel.counters.constructor());
        const outcome = await run(script).catch((error) => error);
        // A busy machine can keep QEMU from finishing a step in time, and pmemsh then says so.
        const wasCutShort = warnings.splice(0).some((warning) => warning.startsWith('a step did not end'));
        if (outcome instanceof Error || wasCutShort) {
          if (outcome instanceof Error && !isHonest(outcome)) expect.fail(context() + outcome.message);
          failures++;
          state = await observe();
          if (!partly.some((each) => JSON.stringify(each) === JSON.stringify(state)))
            expect(partly, context()).toContainEqual(state);
        } else {
          if (outcome !== result) expect(outcome, context()).toBe(result);
          state = next;
        }
      }
      expect(await observe()).toEqual(state);
      channel.timeoutMs = 10_000;
      if (process.env.PMEMSH_RUNS) console.log({ operations: OPERATIONS, ...line.faults, failures });
      expect(Object.entries(line.faults).filter(([, count]) => count === 0)).toEqual([]);
      expect(failures).toBeLessThan(OPERATIONS / 4);
    },
    200 * OPERATIONS,
  );
});
