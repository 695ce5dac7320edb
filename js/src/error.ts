/** An error or a warning of the service. */
export interface Diagnostic {
  kind: "syntax" | "type" | "unsupported" | "runtime" | "limit" | "request" | "data" | "model";
  /** A stable name, such as `unknown-member` or `timeout`. */
  code: string;
  message: string;
  /** Where it is in the function's text, for `slice`. It is empty if it is of no one place. */
  span: [start: number, end: number];
  /** What to write instead. */
  help?: string | undefined;
}

/** A query that the service refused, or that failed there. */
export class RelinqError extends Error implements Diagnostic {
  override readonly name = "RelinqError";
  readonly kind: Diagnostic["kind"];
  readonly code: string;
  readonly span: Diagnostic["span"];
  readonly help: string | undefined;
  /** The status of the HTTP response. */
  readonly status: number;
  /** After how many seconds to try again, if the service was busy. */
  readonly retryAfter: number | undefined;
  /** The text of the function, which `span` is within. */
  readonly source: string;

  constructor({ kind, code, message, span, help }: Diagnostic, response: Response, source: string) {
    super(help ? `${message}: ${help}` : message);
    this.kind = kind;
    this.code = code;
    this.span = span;
    this.help = help;
    this.status = response.status;
    this.retryAfter = Number(response.headers.get("retry-after")) || undefined;
    this.source = source;
  }
}

/** `diagnostic` in terms of the function `text`, which starts `offset` bytes into the source that was sent. */
export function locate(diagnostic: Diagnostic, text: string, offset: number): Diagnostic {
  const bytes = new TextEncoder().encode(text);
  const position = (byte: number) => new TextDecoder().decode(bytes.subarray(0, Math.max(0, byte - offset))).length;
  const span: Diagnostic["span"] = [position(diagnostic.span[0]), position(diagnostic.span[1])];
  const name = text.slice(...span);
  const help =
    diagnostic.code === "unknown-name"
      ? `the function is sent as text, so pass what it captures: \`query((ctx, {${name}}) => …, {${name}})\``
      : diagnostic.help;
  return { ...diagnostic, span, help };
}
