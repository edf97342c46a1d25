import { DeviceError, quote } from '../common/errors.js';
import type { ServerName } from '../link/servers/server.js';

export type Address =
  | { readonly kind: 'serial'; readonly path: string }
  | { readonly kind: 'usb'; readonly usbId: string; readonly serialNumber: string | undefined }
  | { readonly kind: 'tcp' | 'rfc2217'; readonly host: string; readonly port: number }
  | { readonly kind: 'qemu'; readonly machine: string }
  | { readonly kind: ServerName; readonly device: string }
  | { readonly kind: 'replay' | 'dump'; readonly path: string }
  | { readonly kind: 'mock' };

/** The mocks that are a core in no chip in particular. */
export const CORE_MOCKS = ['mock:m0', 'mock:m3', 'mock:m4', 'mock:m7', 'mock:m33'] as const;
export const STM32_MOCKS = ['mock:stm32f0', 'mock:stm32f1', 'mock:stm32f4'] as const;
/** The mocks that stand for a family of chips. */
export const FAMILY_MOCKS = [...STM32_MOCKS, 'mock:nrf52'] as const;
export const MOCKS = ['mock', ...CORE_MOCKS, ...FAMILY_MOCKS, 'mock:rp2040'] as const;

/** How each kind of address but a port and a mock is written, for help and completion. */
export const ADDRESS_FORMS = [
  'usb:VID:PID',
  'tcp:HOST:PORT',
  'rfc2217:HOST:PORT',
  'openocd:FILE+FILE',
  'pyocd:CHIP',
  'probe-rs:CHIP',
  'jlink:DEVICE',
  'qemu:MACHINE',
  'replay:FILE',
  'dump:FILE',
];

const SERVER_EXAMPLES: Record<ServerName, string> = {
  openocd: 'its configuration files, such as openocd:interface/stlink.cfg+target/stm32f4x.cfg',
  pyocd: 'a chip from "pyocd list --targets", such as pyocd:nrf52840',
  'probe-rs': 'a chip from "probe-rs chip list", such as probe-rs:nRF52840_xxAA',
  jlink: "a device from SEGGER's list, such as jlink:STM32F407VG",
};

export const SERVER_NAMES = Object.keys(SERVER_EXAMPLES) as ServerName[];

/** Whether a program would take this for a value, and not for one of its options. */
export function isPlainArgument(text: string): boolean {
  return /^[^-\0][^\0]*$/.test(text);
}

export function invalid(spec: string, problem: string): DeviceError {
  return new DeviceError('USAGE', `bad target ${quote(spec)}: ${problem}`);
}

function parseEndpoint(kind: 'tcp' | 'rfc2217', name: string): Address {
  // Other tools write these as URLs.
  const [, bracketed, plain, port] = /^\w+:(?:\/\/)?(?:\[(.+)\]|([^:/]+)):(\d{1,5})$/.exec(name) ?? [];
  const host = bracketed ?? plain;
  if (host !== undefined && Number(port) >= 1 && Number(port) <= 65535) return { kind, host, port: Number(port) };
  throw invalid(name, `write ${kind}:HOST:PORT, with a port from 1 to 65535`);
}

function parseUsb(name: string): Address {
  // A serial number may itself hold colons, as Espressif's do.
  const [, vendor, product, serialNumber] =
    /^usb:(?:0x)?([\da-f]{1,4}):(?:0x)?([\da-f]{1,4})(?::(.+))?$/i.exec(name) ?? [];
  if (!vendor || !product)
    throw invalid(name, 'write usb:VID:PID or usb:VID:PID:SERIAL, in hex as "pmemsh ports" shows them');
  return { kind: 'usb', usbId: `${vendor.padStart(4, '0')}:${product.padStart(4, '0')}`.toLowerCase(), serialNumber };
}

function parseQemu(name: string): Address {
  const machine = /^qemu:(\w[\w.+-]*)$/.exec(name)?.[1];
  if (machine) return { kind: 'qemu', machine };
  throw invalid(name, 'write qemu:MACHINE, such as qemu:mps2-an385, with a name from "qemu-system-arm -M help"');
}

function parseServer(kind: ServerName, name: string): Address {
  const device = name.slice(kind.length + 1);
  if ((kind === 'openocd' ? device.split('+') : [device]).every(isPlainArgument)) return { kind, device };
  throw invalid(name, `after ${kind}: write ${SERVER_EXAMPLES[kind]}`);
}

export function parseAddress(name: string): Address {
  if (MOCKS.some((mock) => mock === name)) return { kind: 'mock' };
  const scheme = /^\w+(?=:)/.exec(name)?.[0];
  if (scheme === 'tcp' || scheme === 'rfc2217') return parseEndpoint(scheme, name);
  if (scheme === 'mock') throw invalid(name, `the mocks are ${MOCKS.join(', ')}`);
  if (scheme === 'usb') return parseUsb(name);
  if (scheme === 'qemu') return parseQemu(name);
  const server = SERVER_NAMES.find((each) => name.startsWith(`${each}:`));
  if (server) return parseServer(server, name);
  if ((scheme === 'replay' || scheme === 'dump') && /^\w+:[^\0]+$/.test(name))
    return { kind: scheme, path: name.slice(scheme.length + 1) };
  if (/^[\w.-]*:\d+$/.test(name))
    throw invalid(name, `for a GDB server, write tcp:${name.replace(/^:/, 'localhost:')}`);
  // One letter before the colon is a Windows drive.
  if (name === '' || /^\w{2,}:|\0/.test(name))
    throw invalid(name, `give a serial port, ${ADDRESS_FORMS.join(', ')} or mock`);
  return { kind: 'serial', path: name };
}
