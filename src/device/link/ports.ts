import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface PortInfo {
  readonly path: string;
  /** `vid:pid`, in lower-case hex. */
  readonly usbId: string | undefined;
  readonly serialNumber: string | undefined;
  /** The probe or adapter if we know it, else its maker. */
  readonly description: string | undefined;
  /** Where the device is plugged in. Its ports all have the same. */
  readonly location: string | undefined;
  /** Which of the device's USB interfaces the port is. */
  readonly interfaceNumber: number;
}

/** By `vid:pid`, or by `vid` where all of a maker's serial devices are of one kind. */
const KNOWN_DEVICES = new Map([
  ['1d50:6018', 'Black Magic Probe'],
  ['0d28:0204', 'DAPLink (CMSIS-DAP)'],
  ['2e8a:000c', 'Raspberry Pi Debug Probe'],
  ['0483:374b', 'ST-LINK/V2-1'],
  ['0483:3752', 'ST-LINK/V2-1'],
  ['0483:374e', 'STLINK-V3'],
  ['0483:374f', 'STLINK-V3'],
  ['0483:3753', 'STLINK-V3'],
  ['303a:1001', 'Espressif USB JTAG/serial'],
  ['10c4:ea60', 'CP210x serial adapter'],
  ['1a86:7523', 'CH340 serial adapter'],
  ['067b:2303', 'PL2303 serial adapter'],
  ['1366', 'SEGGER J-Link'],
  ['0403', 'FTDI serial adapter'],
  ['2341', 'Arduino'],
]);

interface FoundPort {
  readonly path: string;
  readonly vendorId?: string | undefined;
  readonly productId?: string | undefined;
  readonly serialNumber?: string | undefined;
  readonly manufacturer?: string | undefined;
  readonly locationId?: string | undefined;
  /** On Windows. It names the interface as `MI_02`. */
  readonly pnpId?: string | undefined;
  readonly interfaceDigits?: string | undefined;
}

function describe(port: FoundPort): PortInfo {
  const { path, vendorId, productId, serialNumber, manufacturer, locationId, pnpId, interfaceDigits } = port;
  const usbId = vendorId && productId ? `${vendorId}:${productId}`.toLowerCase() : undefined;
  const known = usbId && (KNOWN_DEVICES.get(usbId) ?? KNOWN_DEVICES.get(usbId.slice(0, 4)));
  const interfaceNumber = Number.parseInt(interfaceDigits ?? /&MI_([\da-f]{2})/i.exec(pnpId ?? '')?.[1] ?? '0', 16);
  return { path, usbId, serialNumber, description: known || manufacturer, location: locationId, interfaceNumber };
}

/** A device can be unplugged while its files are being read. */
function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function attribute(folder: string | undefined, name: string): string | undefined {
  return folder && ifPresent(() => readFileSync(join(folder, name), 'utf8').trim());
}

/** The folder itself, or the nearest above it, that has an attribute. */
function folderWith(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, name))) return folder;
  return folder === dirname(folder) ? undefined : folderWith(name, dirname(folder));
}

/** Linux's own table of ports. The library asks `udevadm` instead, which containers and small systems lack. */
function portsInSysfs(root: string): PortInfo[] {
  return (ifPresent(() => readdirSync(root)) ?? []).flatMap((name) => {
    const folder = ifPresent(() => realpathSync(join(root, name)));
    if (!folder || !(existsSync(join(folder, 'device')) || name.startsWith('rfcomm'))) return [];
    // The kernel reserves ttyS names for UARTs that are not fitted, and gives them type 0.
    if (attribute(folder, 'type') === '0') return [];
    const usb = folderWith('idVendor', folder);
    return describe({
      path: `/dev/${name}`,
      vendorId: attribute(usb, 'idVendor'),
      productId: attribute(usb, 'idProduct'),
      serialNumber: attribute(usb, 'serial'),
      manufacturer: attribute(usb, 'manufacturer'),
      locationId: usb,
      interfaceDigits: attribute(folderWith('bInterfaceNumber', folder), 'bInterfaceNumber'),
    });
  });
}

export async function listPorts(sysfs = '/sys/class/tty'): Promise<PortInfo[]> {
  const ports =
    process.platform === 'linux'
      ? portsInSysfs(sysfs)
      : (await (await import('serialport')).SerialPort.list()).map(describe);
  return ports.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
}
