import { DeviceError } from '../device/common/errors.js';

/** Numbers for things that last until the core moves. None is used twice, so a late request cannot get the wrong one. */
export class Handles<T> {
  private readonly things = new Map<number, T>();
  private last = 0;

  constructor(private readonly noun: string) {}

  add(thing: T): number {
    this.things.set(++this.last, thing);
    return this.last;
  }

  get(handle: number): T {
    const thing = this.things.get(handle);
    if (thing) return thing;
    throw new DeviceError('STATE', `that ${this.noun} is gone, as the core has moved; look again at the next stop`);
  }

  clear(): void {
    this.things.clear();
  }
}
