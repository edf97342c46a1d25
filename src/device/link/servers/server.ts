export type ServerName = 'openocd' | 'pyocd' | 'probe-rs' | 'jlink';

export interface ProbeSettings {
  /** The probe's serial number. */
  readonly probe: string | undefined;
  /** In kHz. */
  readonly speed: number | undefined;
  readonly transport: 'swd' | 'jtag' | undefined;
}

export interface ServerRequest extends ProbeSettings {
  /** What follows the colon of the address. */
  readonly device: string;
  /** The loopback port for GDB's protocol. */
  readonly port: number;
  /** Runs the program to its end with other arguments, and returns what it printed. */
  ask(args: string[]): Promise<string>;
}

/** How to start one maker's GDB server. */
export interface Server {
  readonly title: string;
  /** The names that its program goes by. */
  readonly programs: readonly string[];
  /** Where its installer puts it, if not on the PATH. */
  folders?(): string[];
  args(request: ServerRequest): string[] | Promise<string[]>;
  /** What it prints once it is ready. A group, if there is one, is the port that it took. */
  readonly ready: RegExp;
  /** The lines that never say why it failed. */
  readonly routine: RegExp;
  /** When its client goes, it resumes the core, releases the probe and ends. */
  readonly endsWithClient: boolean;
}

/** The words of an option, or none if it has no value. */
export function option(flag: string, value: string | number | undefined, prefix = ''): string[] {
  return value === undefined ? [] : [flag, `${prefix}${value}`];
}
