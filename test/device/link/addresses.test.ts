import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openLink } from '../../../src/device/session/open-link.js';
import { parseSpec } from '../../../src/device/session/spec.js';
import { scratchFolder } from '../../support/folders.js';

const absentPort = join(scratchFolder(), 'ttyACM0');

test.each([
  ['COM10', { kind: 'serial', path: 'COM10' }],
  ['usb:403:6001:A:B', { kind: 'usb', usbId: '0403:6001', serialNumber: 'A:B' }],
  ['rfc2217:[::1]:2217,baud=9600', { kind: 'rfc2217', host: '::1', port: 2217 }],
  ['qemu:mps2-an385,smp=1', { kind: 'qemu', machine: 'mps2-an385' }],
  ['probe-rs:nRF52840_xxAA,speed=4000', { kind: 'probe-rs', device: 'nRF52840_xxAA' }],
  ['openocd:C:\\a b.cfg+c.cfg', { kind: 'openocd', device: 'C:\\a b.cfg+c.cfg' }],
])('%s is read', (spec, address) => {
  expect(parseSpec(spec).address).toEqual(address);
});

test.each([
  ['usb:1d50', /write usb:VID:PID/],
  ['usb:1d500:6018', /write usb:VID:PID/],
  ['rfc2217:host', /write rfc2217:HOST:PORT/],
  ['rfc2217:host:1,hupcl=off', /no option "hupcl"/],
  ['qemu:', /write qemu:MACHINE/],
  ['qemu:-help', /write qemu:MACHINE/],
  ['qemu:type=virt', /write qemu:MACHINE/],
  ['qemu:virt,dumpdtb=x', /no option "dumpdtb"/],
  ['qemu:virt,smp=0', /smp must be a whole number from 1/],
  ['openocd:', /write its configuration files/],
  ['openocd:a.cfg+', /write its configuration files/],
  ['pyocd:--script=x', /write a chip from/],
  ['jlink:x,probe=-x', /probe must be a probe's serial number/],
  ['jlink:x,speed=4M', /speed must be a whole number/],
  ['openocd:x,transport=swd', /no option "transport"/],
  ['tcp:host:1,server=x', /no option "server"/],
  ['COM3,wait=soon', /wait must be a whole number from 0/],
])('%s is refused', (spec, message) => {
  expect(() => parseSpec(spec)).toThrow(message);
});

test('wait= ends with the reason that the port would not open', async () => {
  await expect(openLink(parseSpec(`${absentPort},wait=60`))).rejects.toThrow(/^after waiting 60 ms, .*no such port/);
});

test('wait= can be cancelled', async () => {
  const cancel = new AbortController();
  const opening = openLink(parseSpec(`${absentPort},wait=600000`), cancel.signal);
  cancel.abort(new Error('cancelled'));
  await expect(opening).rejects.toThrow('cancelled');
});
