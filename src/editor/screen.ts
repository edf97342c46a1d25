import { StringDecoder } from 'node:string_decoder';
import type { LiveLines } from '../commands/framework/progress.js';
import { Screen } from '../shell/screen.js';
import type { Client } from './client.js';
import { ProgressBar } from './progress.js';

const QUIET_MS = 300;

/** Standard output belongs to the protocol, so whatever a script prints becomes an event. */
export class EditorScreen extends Screen {
  private readonly decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };

  constructor(private readonly client: Client) {
    super();
  }

  override write(stream: 'stdout' | 'stderr', data: string | Uint8Array): void {
    this.client.print(stream, typeof data === 'string' ? data : this.decoders[stream].write(data));
  }

  override liveLines(): LiveLines {
    const bar = new ProgressBar(this.client, 'pmemsh', QUIET_MS);
    return {
      show: (draw) => bar.update(() => ({ message: draw().split('\n').at(-1) ?? '' })),
      erase: () => bar.end(),
    };
  }
}
