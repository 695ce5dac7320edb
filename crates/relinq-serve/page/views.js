// The tabs: what each asks of the service, and how it shows the answer.

import { element, highlighted } from "./dom.js";
import { Digits, positionsOf } from "./service.js";

/** @import {Answer} from "./service.js" */

const MOST_ROWS = 500;
const LONGEST_COLOURED = 50_000;

/** @type {{title: string, request?: Record<string, unknown>, show(answer: Answer, source: string): Node[]}[]} */
export const VIEWS = [
  { title: "Table", show: ({ value }) => table(value) },
  { title: "JSON", show: ({ value }) => code(json(value, "\n")) },
  { title: "Tokens", request: { command: "compile", emit: "tokens" }, show: ({ tree }) => code(tree) },
  { title: "Syntax tree", request: { command: "compile", emit: "ast" }, show: ({ tree }) => code(tree) },
  { title: "Overloads", request: { command: "explain" }, show: overloads },
  { title: "Typed tree", request: { command: "compile", emit: "indented" }, show: ({ tree }) => code(tree) },
  {
    title: "Funcletized",
    request: { command: "compile", emit: "indented", inline: true, funcletize: true },
    show: ({ tree }) => code(tree),
  },
  { title: "JavaScript", request: { command: "to-js" }, show: ({ js }) => code(js, "wraps") },
  { title: "SQL", request: { command: "to-sql" }, show: sql },
];

/** @param {string} text */
export function note(text) {
  return [element("p", { class: "note" }, [text])];
}

function code(text = "", style = "") {
  return [element("pre", { class: style }, text.length > LONGEST_COLOURED ? [text] : highlighted(text))];
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
function isComposite(value) {
  return typeof value === "object" && value !== null && !(value instanceof Digits);
}

/**
 * `value` as JSON. Where it is long and there is a `newline`, each member starts with that and an indent.
 * @param {unknown} value
 * @returns {string}
 */
function json(value, newline = "") {
  if (!isComposite(value)) return value instanceof Digits ? value.text : JSON.stringify(value);
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const parts = Object.entries(value).map(
    ([key, member]) =>
      (Array.isArray(value) ? "" : `${JSON.stringify(key)}: `) + json(member, newline && `${newline}  `),
  );
  const line = `${open}${parts.join(", ")}${close}`;
  return !newline || line.length < 90 ? line : `${open}${newline}  ${parts.join(`,${newline}  `)}${newline}${close}`;
}

/** @param {unknown} value */
function table(value) {
  const all = Array.isArray(value) ? value : [value];
  if (all.length === 0) return note("No rows.");
  const rows = all.slice(0, MOST_ROWS).map((row) => new Map(isComposite(row) ? Object.entries(row) : [["value", row]]));
  const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))].map((name) => {
    const values = rows.map((row) => row.get(name) ?? 0);
    return { name, style: values.every((it) => typeof it === "number" || it instanceof Digits) ? "numeric" : "" };
  });
  const head = columns.map(({ name, style }) => element("th", { scope: "col", class: style }, [name]));
  const body = rows.map((row) =>
    element(
      "tr",
      {},
      columns.map(({ name, style }) => cell(row.get(name), style)),
    ),
  );
  const more = all.length > MOST_ROWS ? note(`The JSON tab has the other ${all.length - MOST_ROWS} rows.`) : [];
  return [element("table", {}, [element("thead", {}, [element("tr", {}, head)]), element("tbody", {}, body)]), ...more];
}

/**
 * @param {unknown} value
 * @param {string} style
 */
function cell(value, style) {
  const text = typeof value === "string" ? value : value === undefined ? "" : json(value);
  const kind = value === null ? "null" : isComposite(value) ? "nested" : "";
  return element("td", { class: `${style} ${kind}`, title: text.slice(0, 1000) }, [text]);
}

/**
 * @param {Answer} answer
 * @param {string} source
 */
function overloads({ decisions = [] }, source) {
  if (decisions.length === 0) return note("There was nothing to choose.");
  const shown = decisions.map(({ span, chosen, rejected }) => {
    const { start, end } = positionsOf(source, span);
    const losers = rejected.map(({ candidate, reason }) => `\n  not   ${candidate}: ${reason}`);
    return `// ${source.slice(start, end).replace(/\s+/g, " ").slice(0, 100)}\n  chose ${chosen}${losers.join("")}`;
  });
  return code(shown.join("\n\n"));
}

/** @param {Answer} answer */
function sql({ sql: statement = "", parameters = [] }) {
  // Each open bracket, and whether it holds a subquery. A clause starts a line, indented by those that do.
  /** @type {boolean[]} */
  const brackets = [];
  const newline = () => `\n${"    ".repeat(brackets.filter(Boolean).length)}`;
  const parts =
    /"(?:[^"]|"")*"|'(?:[^']|'')*'|\(SELECT|[()]| (?:FROM|WHERE|(?:LEFT )?JOIN|(?:GROUP|ORDER) BY|HAVING|LIMIT)\b/g;
  const laidOut = statement.replace(parts, (part) => {
    if (part.startsWith("(")) brackets.push(part !== "(");
    if (part === ")") return brackets.pop() ? `${newline()})` : part;
    if (part === "(SELECT") return `(${newline()}SELECT`;
    return part.startsWith(" ") && brackets.at(-1) !== false ? newline() + part.slice(1) : part;
  });
  const values = parameters.map((value, index) => `\n-- ${index + 1}: ${json(value)}`);
  return code(`${laidOut}\n${values.join("")}`, "wraps");
}
