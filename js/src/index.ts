/** A client for a Relinq service: it sends a function as text, and gets back the function's result. */

import { type Diagnostic, locate, RelinqError } from "./error.js";
import { type Query, requestFor, type Value } from "./request.js";

export type { Diagnostic, Query, Value };
export { RelinqError };

/** What JSON makes of a `T`: a date is a string, and `undefined` is `null`. */
export type Json<T> = 0 extends 1 & T
  ? T
  : T extends Date
    ? string
    : T extends undefined
      ? null
      : T extends object
        ? { [Key in keyof T]: Json<T[Key]> }
        : T;

export interface QueryOptions {
  /** Aborts the request. The service then stops the query. */
  signal?: AbortSignal;
  /** Headers for this request, besides the client's. */
  headers?: Record<string, string>;
}

export interface ClientOptions {
  /** Headers for every request, such as `Authorization`. A function is called each time. */
  headers?: Record<string, string> | (() => Record<string, string> | Promise<Record<string, string>>);
  /** What to send requests with, if not the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Told of what runs but is probably a mistake. The default writes to the console. */
  onWarning?: (warning: Diagnostic) => void;
}

export interface Client<Context> {
  /** Runs `query` on the service's data. It sees only its arguments: pass anything else in `values`. */
  query<Result>(
    query: Query<Context, never, Result>,
    values?: undefined,
    options?: QueryOptions,
  ): Promise<Json<Result>>;
  query<Values extends { [Name in keyof Values]: Value }, Result>(
    query: Query<Context, Values, Result>,
    values: Values,
    options?: QueryOptions,
  ): Promise<Json<Result>>;
}

interface Answer {
  value?: unknown;
  error?: Diagnostic;
  warnings?: Diagnostic[];
}

/**
 * A client for the service at `url`. `Context` is what `relinq model --format ts` declares.
 *
 * ```ts
 * const db = connect<Context>("http://127.0.0.1:8080");
 * const names = await db.query((ctx, {city}) => ctx.companies.filter(c => c.city === city).map(c => c.name), {city: "Oslo"});
 * ```
 */
export function connect<Context>(url: string | URL, client: ClientOptions = {}): Client<Context> {
  const endpoint = `${String(url).replace(/\/$/, "")}/query`;
  const { fetch: send = (url, init) => fetch(url, init), onWarning = warnOnConsole } = client;

  async function query(query: Query<Context, never, unknown>, values?: object, options: QueryOptions = {}) {
    const { body, text, offset } = requestFor(query, values);
    const headers = new Headers(typeof client.headers === "function" ? await client.headers() : client.headers);
    for (const [name, value] of Object.entries({ "content-type": "application/json", ...options.headers })) {
      headers.set(name, value);
    }
    const response = await send(endpoint, { method: "POST", headers, body, signal: options.signal ?? null });
    const answer = parse(await response.text());
    for (const warning of answer.warnings ?? []) onWarning(locate(warning, text, offset));
    if (response.ok && "value" in answer) return answer.value;
    const message = `${endpoint} answered ${response.status}, but not as a Relinq service does`;
    const fault = answer.error ?? { kind: "request", code: "unexpected-answer", message, span: [0, 0] };
    throw new RelinqError(locate(fault, text, offset), response, text);
  }

  return { query } as Client<Context>;
}

/** A proxy may answer with a page of its own. */
function parse(text: string): Answer {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

function warnOnConsole({ code, message, help }: Diagnostic): void {
  console.warn(`relinq: ${code}: ${message}${help ? ` (${help})` : ""}`);
}
