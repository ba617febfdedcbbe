/** Wires the page up, and keeps it connected. */
import { refresh } from "./catalog.js";
import { listen, Unauthorized } from "./feed.js";
import { pause } from "./live.js";
import { find, part } from "./page.js";
import * as streams from "./streams.js";
import { install } from "./synthesis.js";

const RETRY_MS = 1000;
const LISTS_A_CATALOG = 20;

/** The server lists its streams twice a second, so a silence this long is a dead connection. */
const SILENCE_MS = 8000;

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
let paused = false;

function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem("theme") ?? (prefersDark.matches ? "dark" : "light");
  document.dispatchEvent(new Event("theme"));
}

/** @param {string} text */
function showConnection(text) {
  if (part("connection").textContent !== text) part("connection").textContent = text;
  part("connection").className = text === "connected" ? "up" : "";
}

/** @returns {Promise<void>} */
async function connect() {
  const feed = new AbortController();
  let watchdog = setTimeout(() => feed.abort(), SILENCE_MS);
  let lists = 0;
  /** @param {StreamInfo[]} list */
  const onList = (list) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => feed.abort(), SILENCE_MS);
    showConnection("connected");
    if (streams.update(list, paused) || lists % LISTS_A_CATALOG === 0) void refresh();
    lists++;
  };
  const failure = await listen("api/streams", { streams: onList }, feed.signal).catch(
    (/** @type {unknown} */ error) => error,
  );
  clearTimeout(watchdog);
  streams.forget();
  const locked = failure instanceof Unauthorized;
  showConnection(locked ? failure.message : "reconnecting");
  part("sign-in").hidden = !locked;
  if (!locked) setTimeout(connect, RETRY_MS);
}

part("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", find("token", HTMLInputElement).value.replace(/[^!-~]/g, ""));
  part("sign-in").hidden = true;
  void connect();
});
part("pause").addEventListener("click", () => {
  paused = !paused;
  part("pause").setAttribute("aria-pressed", String(paused));
  pause(paused);
});
part("theme").addEventListener("click", () => {
  localStorage.setItem("theme", document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  applyTheme();
});

prefersDark.addEventListener("change", applyTheme);
applyTheme();
install();
void connect();
