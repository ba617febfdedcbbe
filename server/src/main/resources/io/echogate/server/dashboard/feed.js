/** Server-sent events through fetch, because an EventSource can neither post nor carry a token. */

export class Unauthorized extends Error {}

/**
 * Resolves when the server ends the feed, and rejects when it breaks or is aborted.
 * @param {string} path
 * @param {Handlers} handlers
 * @param {AbortSignal | null} signal
 * @param {object} [form] posted as JSON
 * @returns {Promise<void>}
 */
export async function listen(path, handlers, signal, form) {
  const headers = new Headers({ "Content-Type": "application/json" });
  const token = sessionStorage.getItem("token");
  if (token) headers.set("Authorization", `Bearer ${token}`);
  const response = await fetch(path, { headers, signal, ...(form && { method: "POST", body: JSON.stringify(form) }) });
  if (response.status === 401) throw new Unauthorized("the token is missing or wrong");
  if (!response.ok || !response.body) throw new Error(await response.text());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done && !signal?.aborted; chunk = await reader.read()) {
    const events = (rest + chunk.value).split("\n\n");
    rest = events.pop() ?? "";
    for (const event of events) {
      const [name = "", data = ""] = event.split("\n").map((line) => line.slice(line.indexOf(" ") + 1));
      handlers[/** @type {keyof Feeds} */ (name)]?.(JSON.parse(data));
    }
  }
}
