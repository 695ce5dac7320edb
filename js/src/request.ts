/** Turns a function and its values into a request. */

type Plain = null | boolean | number | string | readonly Plain[] | { readonly [key: string]: Plain };

/** What can be passed to a query. */
export type Value = Plain | undefined | Date | ReadonlySet<Plain>;

/** A query: a function of the data, and of the values that are passed with it. */
export type Query<Context, Values, Result> = (ctx: Context, values: Values) => Result;

export interface Request {
  body: string;
  /** The function's text, and where it starts in the source that is sent. */
  text: string;
  offset: number;
}

export function requestFor(query: Query<never, never, unknown>, values: object = {}): Request {
  const text = Function.prototype.toString.call(query);
  if (/\{\s*\[native code\]\s*\}$/.test(text)) throw new TypeError("a bound or built-in function has no text to send");
  const named: Record<string, unknown> = {};
  // The values get names that no captured variable has, so that one is an error even before a minifier renames it.
  const members = Object.entries(values).map(([key, value], index) => {
    if (value === undefined) return `${JSON.stringify(key)}: undefined`;
    const name = `$${index}`;
    const [json, expression] =
      value instanceof Date
        ? [value.getTime(), `new Date(${name})`]
        : value instanceof Set
          ? [[...value], `new Set(${name})`]
          : [value, name];
    check(json, key);
    named[name] = json;
    return `${JSON.stringify(key)}: ${expression}`;
  });
  // esbuild's `keepNames`, which tsx turns on, wraps each inner function in a call of this.
  const [before, after] = text.includes("__name(") ? ["(__name => (", ")(f => f)"] : ["(", ""];
  const source = `${before}${text}\n)(ctx, {${members.join(", ")}})${after}`;
  return { body: JSON.stringify({ lang: "ecma", source, let: named }), text, offset: before.length };
}

/** Refuses what JSON would change, since the query would then mean something else on the service. */
function check(value: unknown, path: string): void {
  const prototype: unknown = typeof value === "object" && value !== null ? Object.getPrototypeOf(value) : undefined;
  if (Array.isArray(value) || prototype === Object.prototype || prototype === null) {
    for (const [key, part] of Object.entries(value as object)) check(part, `${path}.${key}`);
  } else if (value !== null && typeof value !== "string" && typeof value !== "boolean" && !Number.isFinite(value)) {
    throw new TypeError(`\`${path}\` cannot be sent: a value is JSON, or at the top level a Date, a Set or undefined`);
  }
}
