import type { Session } from '../../device/session/session.js';
import { Packages } from '../../interp/builtins/packages/registry.js';
import type { Interp } from '../../interp/interp.js';
import { type Eval, wait } from '../../interp/runtime/fiber.js';

/** The release of OpenOCD whose commands these are. */
const VERSION = '0.12';
const LOADER = '::pmemsh::LoadOpenocd';

/** Makes `package require openocd` work. Nothing more is read until then. */
export function offerOpenocd(interp: Interp, session: Session): void {
  interp.service(Packages).entry('openocd').offer(VERSION, LOADER);
  interp.define(LOADER, {
    *run(): Eval {
      const { defineImageReader, SCRIPT } = yield* wait(import('./library.js'));
      defineImageReader(interp, session);
      return yield* interp.evalIn(interp.globalFrame, `${SCRIPT}\npackage provide openocd ${VERSION}`);
    },
  });
}
