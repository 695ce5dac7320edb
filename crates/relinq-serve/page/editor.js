// The editor: colours, marks for problems, and completion.

import { byId, element, highlighted } from "./dom.js";
import { ask, latest, positionsOf } from "./service.js";

/** @import {Answer, Completion} from "./service.js" */

export const source = byId("source", HTMLTextAreaElement);
export const language = byId("language", HTMLSelectElement);
const mirror = byId("mirror", HTMLPreElement);
const list = byId("completions", HTMLDivElement);
const problems = byId("problems", HTMLDivElement);

const nextCompletion = latest();
/** @type {Completion[]} */
let offered = [];
let chosen = 0;

/**
 * Marks the errors and warnings of `answer` in the text, and lists them below it.
 * @param {Answer} answer
 */
export function showProblems({ error, errors = error ? [error] : [], warnings = [] }) {
  const all = [
    ...errors.map((it) => ({ ...it, style: "error" })),
    ...warnings.map((it) => ({ ...it, style: "warning" })),
  ];
  const marks = all
    .filter(({ span }) => span[1] > 0)
    .map(({ span, style }) => {
      const { start, end } = positionsOf(source.value, span);
      // What is missing at the end has no width of its own.
      return { start: Math.max(0, Math.min(start, end - 1)), end, style };
    });
  paint(marks);
  source.setAttribute("aria-invalid", String(errors.length > 0));
  /** @param {string} text */
  const prose = (text) => text.split("`").map((part, index) => (index % 2 ? element("code", {}, [part]) : part));
  problems.replaceChildren(
    ...all.map(({ style, code, message, help }) =>
      element("p", { class: `problem ${style}` }, [
        element("strong", {}, [code]),
        ...prose(message),
        element("span", { class: "help" }, prose(help ?? "")),
      ]),
    ),
  );
}

/** @param {{start: number, end: number, style: string}[]} marks */
function paint(marks) {
  // The line end keeps an empty last line as tall in the copy as in the textarea.
  mirror.replaceChildren(...highlighted(`${source.value}\n`, marks));
}

/** @param {string} text */
export function setSource(text) {
  source.value = text;
  showProblems({});
}

/**
 * Puts `text` in place of the selection, or of what stands from `start` to the caret.
 * @param {string} text
 */
export function insert(text, start = source.selectionStart) {
  source.focus();
  source.setSelectionRange(start, source.selectionEnd);
  // Unlike `setRangeText`, this can be undone.
  document.execCommand("insertText", false, text);
  closeCompletions();
}

function wordStart() {
  return source.value.slice(0, source.selectionStart).search(/[\p{L}\p{N}_]*$/u);
}

export function closeCompletions() {
  nextCompletion();
  offered = [];
  list.hidden = true;
  source.removeAttribute("aria-activedescendant");
}

async function complete() {
  const signal = nextCompletion();
  const typed = source.value.slice(0, source.selectionStart);
  const { items = [] } = await ask({ command: "complete", lang: language.value, source: typed }, signal);
  if (signal.aborted) return;
  // Members of the data come before methods, and JavaScript's methods before LINQ's.
  /** @param {Completion} item */
  const rank = ({ kind, name }) => (kind === "method" || kind === "type" ? 1 + Number(/^[A-Z]/.test(name)) : 0);
  offered = items.sort((a, b) => rank(a) - rank(b));
  if (offered.every(({ name }) => name === typed.slice(wordStart()))) return closeCompletions();
  list.replaceChildren(
    ...offered.map(({ name, kind, detail }, index) => {
      const type = element("span", { class: "type" }, [kind === "method" ? kind : detail]);
      const option = element("div", { role: "option", id: `completion-${index}` }, [name, type]);
      option.addEventListener("pointerdown", (event) => {
        event.preventDefault();
        insert(name, wordStart());
      });
      return option;
    }),
  );
  list.hidden = false;
  placeBelow(wordStart());
  choose(0);
}

/** @param {number} position */
function placeBelow(position) {
  let offset = position;
  for (const span of mirror.children) {
    const length = span.textContent?.length ?? 0;
    if (offset < length && span.firstChild) {
      const range = new Range();
      range.setStart(span.firstChild, offset);
      range.setEnd(span.firstChild, offset + 1);
      const [place, frame] = [range.getBoundingClientRect(), mirror.getBoundingClientRect()];
      list.style.left = `${Math.max(0, Math.min(place.left - frame.left - 12, frame.width - list.offsetWidth))}px`;
      list.style.top = `${place.bottom - frame.top + 6}px`;
      return;
    }
    offset -= length;
  }
}

/** @param {number} index */
function choose(index) {
  chosen = (index + offered.length) % offered.length;
  for (const [at, option] of [...list.children].entries()) option.ariaSelected = String(at === chosen);
  list.children[chosen]?.scrollIntoView({ block: "nearest" });
  source.setAttribute("aria-activedescendant", `completion-${chosen}`);
}

source.addEventListener("input", (event) => {
  paint([]);
  const isAfterDot = source.value[wordStart() - 1] === ".";
  const isOneKey = event instanceof InputEvent && (event.data ?? " ").length === 1;
  if (isAfterDot && isOneKey) void complete();
  else closeCompletions();
});

source.addEventListener("keydown", (event) => {
  const item = offered[chosen];
  if (event.key === " " && event.ctrlKey) void complete();
  else if (!item || event.ctrlKey || event.metaKey) return;
  else if (event.key === "ArrowDown" || event.key === "ArrowUp") choose(chosen + (event.key === "ArrowDown" ? 1 : -1));
  else if (event.key === "Enter" || event.key === "Tab") insert(item.name, wordStart());
  else if (event.key === "Escape") closeCompletions();
  else return /^(Arrow|Home|End)/.test(event.key) ? closeCompletions() : undefined;
  event.preventDefault();
});

source.addEventListener("blur", closeCompletions);
source.addEventListener("pointerdown", closeCompletions);
