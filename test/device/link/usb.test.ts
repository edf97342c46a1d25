import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { listPorts } from '../../../src/device/link/ports.js';
import { findUsbPort } from '../../../src/device/link/usb.js';
import { parseSpec } from '../../../src/device/session/spec.js';
import { scratchFolder } from '../../support/folders.js';

describe.runIf(process.platform === 'linux')('ports in a sysfs tree', () => {
  const root = scratchFolder();
  const ttys = join(root, 'class/tty');

  function folder(path, attributes = {}) {
    mkdirSync(join(root, path), { recursive: true });
    for (const [name, value] of Object.entries(attributes)) writeFileSync(join(root, path, name), `${value}\n`);
  }

  function tty(parent, name, attributes = {}) {
    folder(`${parent}/tty/${name}`, attributes);
    if (!parent.endsWith('virtual')) symlinkSync('../..', join(root, parent, 'tty', name, 'device'));
    symlinkSync(join(root, parent, 'tty', name), join(ttys, name));
  }

  function usbDevice(socket, attributes, ports) {
    folder(`devices/usb1/${socket}`, attributes);
    for (const [name, number] of Object.entries(ports)) {
      const usbInterface = `devices/usb1/${socket}/${socket}:1.${number}`;
      folder(usbInterface, { bInterfaceNumber: `0${number}` });
      tty(name.startsWith('ttyUSB') ? `${usbInterface}/${name}` : usbInterface, name);
    }
  }

  beforeAll(() => {
    folder('class/tty');
    folder('devices/usb1', { idVendor: '1d6b', idProduct: '0002', serial: 'root hub' });
    // After a replug, a probe's second port can have the lower number.
    usbDevice('1-1', { idVendor: '1d50', idProduct: '6018', serial: '7BB180B4' }, { ttyACM10: 0, ttyACM2: 2 });
    usbDevice('1-2', { idVendor: '303a', idProduct: '1001', serial: 'F4:12:FA:00' }, { ttyACM0: 0 });
    usbDevice('1-3', { idVendor: '303a', idProduct: '1001', serial: 'F4:12:FA:01' }, { ttyACM1: 0 });
    usbDevice('1-4', { idVendor: '1234', idProduct: '00ab', manufacturer: 'Maker' }, { ttyUSB0: 0 });
    usbDevice('1-5', { idVendor: '1234', idProduct: '00ab', manufacturer: 'Maker' }, { ttyUSB1: 0 });
    tty('devices/serial8250', 'ttyS0', { type: 4 });
    tty('devices/serial8250', 'ttyS1', { type: 0 });
    tty('devices/virtual', 'tty1');
    symlinkSync(join(root, 'unplugged'), join(ttys, 'ttyACM9'));
  });

  const find = async (spec) => findUsbPort(parseSpec(spec).address, await listPorts(ttys));

  test('only fitted ports are listed, in order, with known devices named', async () => {
    const rows = (await listPorts(ttys)).map((port) => [port.path, port.usbId, port.serialNumber, port.description]);
    expect(rows).toEqual([
      ['/dev/ttyACM0', '303a:1001', 'F4:12:FA:00', 'Espressif USB JTAG/serial'],
      ['/dev/ttyACM1', '303a:1001', 'F4:12:FA:01', 'Espressif USB JTAG/serial'],
      ['/dev/ttyACM2', '1d50:6018', '7BB180B4', 'Black Magic Probe'],
      ['/dev/ttyACM10', '1d50:6018', '7BB180B4', 'Black Magic Probe'],
      ['/dev/ttyS0', undefined, undefined, undefined],
      ['/dev/ttyUSB0', '1234:00ab', undefined, 'Maker'],
      ['/dev/ttyUSB1', '1234:00ab', undefined, 'Maker'],
    ]);
    expect(await listPorts(join(root, 'absent'))).toEqual([]);
  });

  test("usb: takes a device's first interface, and tells devices apart by serial number", async () => {
    expect(await find('usb:1D50:0x6018')).toBe('/dev/ttyACM10');
    expect(await find('usb:303a:1001:f4:12:fa:01')).toBe('/dev/ttyACM1');
  });

  test('usb: never guesses between devices, and names those that are there', async () => {
    await expect(find('usb:303a:1001')).rejects.toThrow(/any of 2 devices.*F4:12:FA:00 at \/dev\/ttyACM0, F4/);
    await expect(find('usb:1234:ab')).rejects.toThrow(/any of 2 devices.*none at \/dev\/ttyUSB1/);
    await expect(find('usb:1d50:6018:0000')).rejects.toThrow(/no such device.*are 7BB180B4 at \/dev\/ttyACM10$/);
    await expect(find('usb:1:2')).rejects.toMatchObject({
      kind: 'LINK',
      message: expect.stringMatching(/usb:0001:0002/),
    });
  });
});
