export interface HaltRequest {
  isResumeDeferred: boolean;
}

/** While a request is active, a resume is deferred, so that a breakpoint's script cannot keep the target running. */
export class HaltRequests {
  private current: HaltRequest | undefined;

  get active(): HaltRequest | undefined {
    return this.current;
  }

  /** Runs `work` with a request active. An outer request serves, if there is one. */
  async during(work: () => Promise<void>): Promise<HaltRequest> {
    const request = this.current ?? { isResumeDeferred: false };
    await this.replacedBy(request, work);
    return request;
  }

  /** Lets `work` resume the target even during a halt, as a breakpoint's script that runs to a place needs to. */
  suspendedFor<T>(work: () => Promise<T>): Promise<T> {
    return this.replacedBy(undefined, work);
  }

  private async replacedBy<T>(request: HaltRequest | undefined, work: () => Promise<T>): Promise<T> {
    const outer = this.current;
    this.current = request;
    try {
      return await work();
    } finally {
      this.current = outer;
    }
  }
}
