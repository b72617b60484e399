// EventSource can send no token, and gives up after one bad answer, so the stream is read with fetch.

/** The node writes a comment more often than this, so a longer silence is a dead connection. */
const silenceMs = 25_000;
const retryMs = 700;

/**
 * @typedef {object} Follower
 * @property {(signal: AbortSignal) => Promise<Response>} open
 * @property {(name: string, data: any) => void} onEvent
 * @property {(cause: unknown) => void} onBreak
 */

/**
 * Follows a server-sent event stream and opens it again whenever it breaks, until it is stopped.
 * @param {Follower} follower
 * @returns {() => void} stops it
 */
export function follow({ open, onEvent, onBreak }) {
  let stopped = false;
  let attempt = new AbortController();

  async function connect() {
    if (stopped) return;
    attempt = new AbortController();
    let watchdog = 0;
    const alive = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => attempt.abort(), silenceMs);
    };
    alive();
    const cause = await open(attempt.signal)
      .then((response) => read(response, alive, onEvent))
      .catch((error) => error);
    clearTimeout(watchdog);
    attempt.abort();
    if (stopped) return;
    onBreak(cause);
    setTimeout(connect, retryMs);
  }

  connect();
  return () => {
    stopped = true;
    attempt.abort();
  };
}

/**
 * @param {Response} response
 * @param {() => void} alive
 * @param {Follower["onEvent"]} onEvent
 */
async function read(response, alive, onEvent) {
  if (!response.ok || !response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    alive();
    const blocks = (unfinished + chunk.value).split("\n\n");
    unfinished = blocks.pop() ?? "";
    for (const block of blocks) {
      const lines = block.split("\n");
      const field = (/** @type {string} */ prefix) =>
        lines.find((line) => line.startsWith(prefix))?.slice(prefix.length);
      const data = field("data:");
      if (data) onEvent(field("event:")?.trim() ?? "message", JSON.parse(data));
    }
  }
}
