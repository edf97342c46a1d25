import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { escapeData, negotiation, subnegotiation, TelnetDecoder, Verb } from '../../../src/device/link/telnet.js';
import { openLink } from '../../../src/device/session/open-link.js';
import { parseSpec } from '../../../src/device/session/spec.js';
import { serve } from '../../support/servers.js';

const COM_PORT = 44;

/** A server that notes what it is told, and confirms each command with `answer`. */
async function terminalServer(answer = (command) => command) {
  const seen = { commands: [], data: '', refused: [], socket: undefined };
  const spec = await serve((socket) => {
    seen.socket = socket;
    const decoder = new TelnetDecoder({
      data: (bytes) => {
        seen.data += bytes.toString('hex');
      },
      negotiate: (verb, option) => verb === Verb.dont && seen.refused.push(option),
      subnegotiate: (bytes) => {
        seen.commands.push(bytes.subarray(1).toString('hex'));
        const [code, ...value] = answer([...bytes.subarray(1)]);
        socket.write(subnegotiation(COM_PORT, code + 100, ...value));
      },
    });
    socket.on('data', (bytes) => decoder.push(bytes));
    socket.write(Buffer.concat([Buffer.from('boot'), negotiation(Verb.will, 1), negotiation(Verb.do, COM_PORT)]));
  });
  return {
    seen,
    open: (options = '') => openLink(parseSpec(`${spec.replace('tcp', 'rfc2217')},timeout=20000${options}`)),
  };
}

test('every serial option reaches the server, and echo is refused', async () => {
  const { seen, open } = await terminalServer();
  const link = await open(',baud=65535,parity=even,stopbits=2,flow=rtscts,dtr=off');
  await vi.waitFor(() => expect(seen.commands).toEqual(['010000ffff', '0208', '0303', '0402', '0503', '0509', '050b']));
  expect(seen.refused).toEqual([1]);
  await link.close();
});

test('early bytes are kept, 0xff passes both ways, and sending waits while the server is full', async () => {
  const { seen, open } = await terminalServer();
  const link = await open();
  let received = '';
  link.listen({
    receive: (bytes) => {
      received += bytes.toString('latin1');
    },
    lose: () => {},
  });
  seen.socket.write(Buffer.concat([subnegotiation(COM_PORT, 108), Buffer.of(0xff, 0xff)]));
  await vi.waitFor(() => expect(received).toBe('boot\xff'), 20_000);
  link.send(Buffer.of(1, 0xff, 2));
  // Its refusal is sent after anything that was not held back.
  seen.socket.write(negotiation(Verb.will, 99));
  await vi.waitFor(() => expect(seen.refused).toContain(99), 20_000);
  expect(seen.data).toBe('');
  seen.socket.write(subnegotiation(COM_PORT, 109));
  await vi.waitFor(() => expect(seen.data).toBe('01ff02'), 20_000);
  await link.close();
});

test('a rate that the server does not grant is an error', async () => {
  const { open } = await terminalServer((command) => (command[0] === 1 ? [1, 0, 0, 0x25, 0x80] : command));
  await expect(open()).rejects.toThrow(/the server set 9600 baud, not 115200/);
});

test('a raw port is named as such', async () => {
  const spec = await serve((socket) => socket.write(negotiation(Verb.dont, COM_PORT)));
  await expect(openLink(parseSpec(spec.replace('tcp:', 'rfc2217://')))).rejects.toThrow(
    /does not speak RFC 2217.*use tcp:/,
  );
});

test('data comes out of any mix with commands, however it is cut', () => {
  const bytes = fc.array(fc.constantFrom(0, 13, 240, 250, 251, 255)).map((each) => Buffer.from(each));
  const part = fc.record({ data: bytes, option: fc.nat(255), parameters: bytes });
  const check = (parts, size) => {
    const stream = Buffer.concat(
      parts.flatMap(({ data, option, parameters }) => [
        escapeData(data),
        negotiation(Verb.do, option),
        subnegotiation(...parameters),
      ]),
    );
    const found = { data: [], options: [], parameters: [] };
    const decoder = new TelnetDecoder({
      data: (each) => found.data.push(...each),
      negotiate: (_, option) => found.options.push(option),
      subnegotiate: (each) => found.parameters.push(each),
    });
    for (let at = 0; at < stream.length; at += size) decoder.push(stream.subarray(at, at + size));
    expect(found).toEqual({
      data: parts.flatMap(({ data }) => [...data]),
      options: parts.map(({ option }) => option),
      parameters: parts.map(({ parameters }) => parameters),
    });
  };
  fc.assert(fc.property(fc.array(part), fc.integer({ min: 1, max: 40 }), check), { seed: 2217, numRuns: 200 });
});
