import type { Client } from './client.js';

const UPDATE_MS = 100;
let lastId = 0;

/** One progress bar in the editor. It appears at its first update. */
export class ProgressBar {
  private readonly progressId = `${++lastId}`;
  private state: 'new' | 'shown' | 'ended' = 'new';
  private nextUpdate: number;

  /** Work that ends within `quietMs` shows nothing. */
  constructor(
    private readonly client: Client,
    private readonly title: string,
    quietMs = 0,
  ) {
    this.nextUpdate = performance.now() + quietMs;
  }

  update(describe: () => { message: string; percentage?: number }): void {
    const { client, progressId, title, state } = this;
    if (!client.features.supportsProgressReporting || state === 'ended' || performance.now() < this.nextUpdate) return;
    this.nextUpdate = performance.now() + UPDATE_MS;
    this.state = 'shown';
    if (state === 'new') client.notify('progressStart', { progressId, title, ...describe() });
    else client.notify('progressUpdate', { progressId, ...describe() });
  }

  end(): void {
    if (this.state === 'shown') this.client.notify('progressEnd', { progressId: this.progressId });
    this.state = 'ended';
  }
}
