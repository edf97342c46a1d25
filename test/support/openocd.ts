import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DebugUnit } from './debug-unit.js';
import { serveJtag } from './jtag.js';
import { serve } from './servers.js';

/** A simulated nRF51 on a JTAG port, and OpenOCD's configuration files for it. `extra` ends the second. */
export async function openocdBoard(folder, { extra = '', name = 'chip.cfg' } = {}) {
  const chip = new DebugUnit();
  const [, host, port] = (await serve((socket) => serveJtag(socket, chip))).split(':');
  const files = [join(folder, 'adapter.cfg'), join(folder, name)];
  writeFileSync(files[0], `adapter driver remote_bitbang; remote_bitbang host ${host}; remote_bitbang port ${port}\n`);
  writeFileSync(
    files[1],
    `transport select jtag; jtag newtap chip cpu -irlen 4; dap create chip.dap -chain-position chip.cpu
    target create chip.cpu cortex_m -dap chip.dap; cortex_m reset_config sysresetreq
    flash bank chip.flash nrf5 0 0 0 0 chip.cpu
    ${extra}\n`,
  );
  return { chip, spec: `openocd:${files.join('+')},timeout=20000` };
}
