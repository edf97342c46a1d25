/** The standard channels' far ends. */
export interface Host {
  /** The next bytes of standard input, or undefined at its end. Once `signal` aborts, the call consumes nothing. */
  readInput(signal: AbortSignal): Promise<Uint8Array | undefined>;
  /** Standard input has been closed, which its writer may be waiting to find. */
  closeInput?(): void;
  writeOutput(bytes: Uint8Array): void;
  /**
   * Offers a byte string for standard output, which the host may keep until Node's next turn or the next write.
   * Returns whether it has taken it.
   */
  holdOutput?(bytes: string): boolean;
  /** Standard output has been closed, which its reader may be waiting for. */
  closeOutput?(): void;
  writeError(bytes: Uint8Array): void;
}
