import type { RegisterInfo } from '../../backend/description.js';
import { type Type, unprototyped, VOID } from '../../firmware/types.js';
import type { Activation } from '../stack/activation.js';
import { savedRegister } from '../stack/selected-registers.js';
import { Variable, type World } from './variable.js';

/** DWARF numbers the registers of the architectures that we unwind below this. */
const REGISTER_NUMBERS = 96;

/** As GDB has it: what the description says, and otherwise a signed integer. */
function typeOf({ access, model }: World, register: RegisterInfo): Type {
  const { registers } = access.core;
  const { type = '', bits } = register;
  const size = Math.ceil(bits / 8);
  // A pc is an address as it stands, with no Thumb bit and in bytes, so it is not a pointer to a function.
  if (register === registers.find('pc') || register === registers.find('sp') || type === 'data_ptr')
    return { ...model.pointerTo(VOID), size };
  if (type === 'code_ptr') return { ...model.pointerTo(unprototyped(VOID)), size };
  const isFloat = /^(?:ieee_(?:single|double)|float|riscv_double)$/.test(type) && (size === 4 || size === 8);
  if (isFloat) return { ...model.float(size === 4 ? 'float' : 'double'), size, number: { kind: 'float', size } };
  return model.integerOfSize(size, /^(?:int\d*|long|)$/.test(type));
}

/** `$r0`, as it is or will be in one call. Undefined if the core has no such register. */
export async function registerValue(
  world: World,
  name: string,
  activation: Activation | undefined,
): Promise<Variable | undefined> {
  const { core } = world.access;
  const register = core.registers.find(name.slice(1));
  if (!register) return undefined;
  const type = typeOf(world, register);
  const isPc = register === core.registers.find('pc');
  const live = new Variable(world, name, type, [{ kind: 'live', register, bits: register.bits, skip: 0 }]);
  if (isPc && activation && activation.pause !== 'halted') return Variable.constant(world, name, type, activation.pc);
  if (!activation || activation.pause === 'halted') return live;
  const { conventions } = activation.cache;
  const number = Array.from({ length: REGISTER_NUMBERS }, (_, each) => each).find((each) =>
    conventions?.namesOf(each).some((other) => core.registers.find(other) === register),
  );
  const task = core.control.selection.task?.registers;
  const saved = task && savedRegister(core, task, register);
  if (number === undefined && !saved) return live;
  const location = number === undefined ? saved : await activation.locationOf(number);
  return new Variable(world, name, type, location ? [{ skip: 0, ...location }] : []);
}
