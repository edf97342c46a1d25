import { SerialPort } from 'serialport';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openLink } from '../../../src/device/session/open-link.js';
import { parseSpec } from '../../../src/device/session/spec.js';

// A pseudo-terminal has no modem lines, so this looks at what the binding is told.
test.each([
  ['win32', 'COM3', true],
  ['win32', 'COM3,dtr=off', false],
  ['linux', 'COM3,dtr=off', true],
])('on %s, %s opens with hupcl %s, which on Windows raises DTR', async (platform, spec, hupcl) => {
  const open = vi.spyOn(SerialPort.binding, 'open').mockResolvedValue({ set: async () => {} });
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  onTestFinished(() => vi.restoreAllMocks());
  await openLink(parseSpec(spec));
  expect(open.mock.calls).toMatchObject([[{ hupcl }]]);
});
