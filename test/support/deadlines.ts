/**
 * Shortens the first deadline of the requests that `matches` picks, so that a test can let just those time out. All
 * other deadlines stay long enough for a busy machine.
 */
export function hurry(session, matches, overrides = {}) {
  const { channel } = session.core('0').target.backend.stub;
  const request = channel.request.bind(channel);
  channel.request = (payload, options) => {
    if (!matches(payload)) return request(payload, options);
    const { timeoutMs } = channel;
    channel.timeoutMs = 10;
    try {
      return request(payload, { ...options, ...overrides });
    } finally {
      channel.timeoutMs = timeoutMs;
    }
  };
}
