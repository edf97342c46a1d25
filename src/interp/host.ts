/** What the embedding program provides for the standard channels. */
export interface Host {
  /** The next bytes of standard input, or undefined at its end. Once `signal` aborts, the call consumes nothing. */
  readInput(signal: AbortSignal): Promise<Uint8Array | undefined>;
  /** Called when the script closes standard input, so that its writer can be told. */
  closeInput?(): void;
  writeOutput(bytes: Uint8Array): void;
  /**
   * Offers a byte string for standard output, which the host may buffer until the next tick or the next write. Returns
   * whether it has taken it.
   */
  holdOutput?(bytes: string): boolean;
  /** Called when the script closes standard output, so that its reader can be told. */
  closeOutput?(): void;
  writeError(bytes: Uint8Array): void;
}
