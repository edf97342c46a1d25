import { createHash } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { bootArmCore } from '../../src/device/mock/arm/boot.js';
import { parseSpec } from '../../src/device/session/spec.js';
import { scratchFolder } from '../support/folders.js';
import { BOARDS, buildForBoard, NO_TRIGGERS } from '../support/lockstep.js';
import { buildForM0 } from '../support/m0.js';
import { describeWith } from '../support/programs.js';
import { seeded } from '../support/random.js';

const [SENSOR, LAMP, RAM] = [0x40000100, 0x30000000, 0x20000000];

/** A core with its hooks, driven as the stub drives it. */
async function boot(spec, elf, seed = 1) {
  const core = await bootArmCore({ ...parseSpec(spec), elf });
  const answers = seeded(seed);
  const seen = { calls: 0, printed: '' };
  core.hooks.readers.set(SENSOR, async () => seen.calls++ + answers.below(1000));
  core.hooks.writers.set(LAMP, async () => void seen.calls++);
  const slice = async (work, triggers = NO_TRIGGERS, isStep = false) => {
    const outcome = core.run(work, triggers, isStep);
    seen.printed += core.uart.takeOutput() ?? '';
    if (core.hooks.isBusy) await core.hooks.serve();
    return outcome;
  };
  const until = async (isDone) => {
    for (let outcome = await isDone(); ; outcome = await isDone()) if (outcome !== 'more') return outcome;
  };
  return {
    core,
    seen,
    slice,
    step: () => until(async () => ((await slice(1, NO_TRIGGERS, true)) === 'stalled' ? 'more' : undefined)),
    run: (triggers) => until(() => slice(20_000, triggers).then((halt) => (typeof halt === 'object' ? halt : 'more'))),
    runBack: (triggers) => until(() => core.reversal.run(triggers) ?? 'more'),
    /** The registers, the variables and the stack, and the time. */
    state() {
      const { storage, clock, position } = core.machine;
      const registers = core.features.flatMap((each) => each.registers).map((_, number) => core.readRegister(number));
      const ram = storage.bytesOf(storage.memories[0]);
      const memory = createHash('sha1').update(ram.subarray(0, 8192)).update(ram.subarray(-512)).digest('hex');
      return { position, cycle: clock.now, registers: registers.join(' '), memory };
    },
  };
}

describeWith(['arm-none-eabi-gcc'], 'the history of an Arm mock', () => {
  const folder = scratchFolder();

  describe.each([
    ['m0', []],
    ['m4', ['-mfloat-abi=hard']],
  ])('mock:%s', (name, flags) => {
    const spec = `mock:${name},uart=0x40000200,ram=${RAM}+256K`;
    let elf;
    let at;
    let watching;
    beforeAll(() => {
      const built = buildForBoard(folder, { ...BOARDS[0], core: name, flags }, 'eventful.c');
      elf = built.elf;
      at = (symbol) => ({ breakpoints: new Set([Number(built.symbols[symbol])]), watchpoints: [] });
      watching = (symbol) => ({
        ...NO_TRIGGERS,
        watchpoints: [{ type: 'write', address: Number(built.symbols[symbol]), size: 4 }],
      });
    });

    /** The states at the next hits, which are stepped past. */
    async function hits(mock, triggers, count) {
      const states = [];
      while (states.length < count) {
        await mock.run(triggers);
        states.push(mock.state());
        await mock.step();
      }
      return states;
    }

    test('takes the same course whether or not it translates and skips', async () => {
      const [plain, fast] = [await boot(spec, elf), await boot(spec, elf)];
      Object.assign(plain.core.machine.executor, { heatToTranslate: Infinity, skipsIdleLoops: false });
      fast.core.machine.executor.heatToTranslate = 5;
      expect(await hits(fast, at('end_round'), 20)).toEqual(await hits(plain, at('end_round'), 20));
    });

    test.each([1, 2])('forward N, back M and forward M give the same states (seed %i)', async (seed) => {
      const mock = await boot(spec, elf, seed);
      const { core, seen } = mock;
      const random = seeded(seed);
      const disturbances = [
        () => core.interrupts.raise(0),
        () => core.uart.feed(Buffer.from('a')),
        () => core.writeMemory(RAM + 512 + random.below(256), Uint8Array.of(random.below(256))),
        () => core.readMemory(0x40000200, 4),
        mock.step,
      ];
      for (let round = 0; round < 6; round++) {
        for (let slices = random.below(60); slices >= 0; slices--) {
          await mock.slice(1 + random.below(3000));
          await random.pick(disturbances)();
        }
        // Here an interrupt has just been taken, and a hook is about to be asked.
        core.interrupts.raise(0);
        await mock.run(at('on_press'));
        for (let steps = random.below(12); steps > 0; steps--) await mock.step();
        const [states, before] = [[mock.state()], { ...seen }];
        for (let steps = 1 + random.below(250); steps > 0 && core.reversal.step().kind !== 'start'; steps--)
          states.push(mock.state());
        expect(new Set(states.map(({ position }) => position)).size).toBe(states.length);
        for (const state of states.toReversed().slice(1)) {
          await mock.step();
          expect(mock.state()).toEqual(state);
        }
        const present = mock.state();
        expect(await mock.runBack(NO_TRIGGERS)).toEqual({ kind: 'start' });
        expect(mock.state().position).toBe(0);
        while (core.history.isInPast) await mock.slice(1 + random.below(3000));
        expect([mock.state(), seen]).toEqual([present, before]);
      }
      expect(seen.printed).toContain('b');
    });

    test('running back meets the hits of a breakpoint in reverse, across resets', async () => {
      const mock = await boot(spec, elf);
      for (const state of (await hits(mock, at('end_round'), 16)).toReversed()) {
        expect(await mock.runBack(at('end_round'))).toEqual({ kind: 'breakpoint' });
        expect(mock.state()).toEqual(state);
      }
      expect(await mock.runBack(at('end_round'))).toEqual({ kind: 'start' });
    });

    test('running back stops one instruction before each write', async () => {
      const mock = await boot(spec, elf);
      const states = await hits(mock, watching('ticks'), 25);
      for (const { position } of states.toReversed()) {
        expect((await mock.runBack(watching('ticks'))).kind).toBe('watchpoint');
        expect(mock.state().position).toBe(position - 1);
      }
    });

    test('stays within its bytes by dropping the oldest part', async () => {
      const mock = await boot(spec, elf);
      mock.core.history.maxBytes = 60_000;
      mock.core.machine.executor.heatToTranslate = Infinity;
      const states = await hits(mock, at('end_round'), 70);
      expect(await mock.runBack(NO_TRIGGERS)).toEqual({ kind: 'start' });
      const kept = states.filter(({ position }) => position >= mock.state().position);
      expect(kept.length).toBeGreaterThan(3);
      expect(kept.length).toBeLessThan(states.length);
      expect(await hits(mock, at('end_round'), kept.length)).toEqual(kept);
    });
  });

  test('mock:rp2040 replays its DMA, PIO, timer, UART and watchdog', async () => {
    const mock = await boot('mock:rp2040', buildForM0(folder, 'm0/pico.c', 'pico').elf);
    for (const input of ['a'.repeat(50), '!', 'xyz', '']) {
      while ((await mock.slice(500)) !== 'asleep') mock.core.history.addCheckpoint();
      mock.core.uart.feed(Buffer.from(input));
    }
    const peripherals = () => [0x40054028, 0x40034018, 0x50000000, 0x50200004].map((at) => mock.core.readMemory(at, 4));
    const present = [peripherals(), mock.state()];
    for (const steps of [1, 40, 900, Infinity]) {
      if (steps === Infinity) await mock.runBack(NO_TRIGGERS);
      else for (let done = 0; done < steps; done++) mock.core.reversal.step();
      while (mock.core.history.isInPast) await mock.slice(100);
      expect([peripherals(), mock.state()]).toEqual(present);
    }
    expect(mock.seen.printed).toBe(`ready\n${'b'.repeat(50)}ready\nyz{`);
  });
});
