import { parseImage } from '../../device/firmware/image/read-image.js';
import { readFirmwareFile } from '../../device/firmware/read-file.js';
import type { Session } from '../../device/session/session.js';
import type { Interp } from '../../interp/interp.js';
import { list } from '../../interp/values/list.js';
import { normalize } from '../../interp/values/numbers.js';
import { fromBytes, text } from '../../interp/values/value.js';
import { deviceCommand } from '../framework/bridge.js';
import common from './common.tcl?raw';
import images from './images.tcl?raw';
import memory from './memory.tcl?raw';
import running from './running.tcl?raw';

export const SCRIPT = [common, memory, running, images].join('\n');

/** `ReadImage FILE` gives the address and the bytes of each piece of a file that has addresses. */
export function defineImageReader(interp: Interp, session: Session): void {
  const reader = deviceCommand(session, 'load_image', async (_, [file = '']) => {
    const { pieces } = parseImage(text(file), await readFirmwareFile(text(file)));
    return list(pieces.flatMap(({ address, bytes }) => [normalize(address), fromBytes(bytes)]));
  });
  interp.define('::openocd::ReadImage', reader);
}
