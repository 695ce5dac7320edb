// Asking the service.

/**
 * @typedef {{code: string, message: string, span: [number, number], help?: string}} Diagnostic
 * @typedef {{name: string, kind: string, detail: string}} Completion
 * @typedef {{span: [number, number], chosen: string, rejected: {candidate: string, reason: string}[]}} Decision
 * @typedef {object} Answer
 * @property {Diagnostic} [error]
 * @property {Diagnostic[]} [errors]
 * @property {Diagnostic[]} [warnings]
 * @property {string} [type]
 * @property {unknown} [value]
 * @property {string} [tree]
 * @property {string} [js]
 * @property {string} [sql]
 * @property {unknown[]} [parameters]
 * @property {Decision[]} [decisions]
 * @property {Completion[]} [items]
 */

/** @type {Record<string, string>} */
const headers = { "content-type": "application/json" };

/** @param {string} token */
export function signIn(token) {
  headers.authorization = `Bearer ${token}`;
}

/** A number with more digits than JavaScript can hold, as the service wrote it. */
export class Digits {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

/**
 * @param {string} _key
 * @param {unknown} value
 * @param {{source?: string}} [context]
 */
function keepDigits(_key, value, context) {
  const text = context?.source ?? "";
  return typeof value === "number" && text.length > 15 && text !== String(value) ? new Digits(text) : value;
}

/**
 * The JSON at `path`. A failure to reach it is an answer too.
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function fetchJson(path, options) {
  try {
    return JSON.parse(await (await fetch(path, { headers, ...options })).text(), keepDigits);
  } catch {
    return { error: { code: "unreachable", message: "the service does not answer", span: [0, 0] } };
  }
}

/**
 * @param {Record<string, unknown>} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answer>}
 */
export function ask(request, signal) {
  return fetchJson("query", { method: "POST", body: JSON.stringify(request), signal: signal ?? null });
}

/**
 * A span of the service, which counts bytes of UTF-8, as positions in `text`.
 * @param {string} text
 * @param {[number, number]} span
 */
export function positionsOf(text, span) {
  const bytes = new TextEncoder().encode(text);
  const [start = 0, end = 0] = span.map((offset) => new TextDecoder().decode(bytes.subarray(0, offset)).length);
  return { start, end };
}

/** Gives a signal for each new request, and aborts the one before. */
export function latest() {
  let controller = new AbortController();
  return () => {
    controller.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
