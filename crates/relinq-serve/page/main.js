// The playground: running a query, the tabs, and the link that holds the query.

import { byId, element } from "./dom.js";
import { closeCompletions, insert, language, setSource, showProblems, source } from "./editor.js";
import { examples, modelView } from "./model.js";
import { ask, fetchJson, latest, signIn } from "./service.js";
import { note, VIEWS } from "./views.js";

/** @import {Answer} from "./service.js" */

const CHECK_DELAY = 400;

const view = byId("view", HTMLDivElement);
const status = byId("status", HTMLOutputElement);
const menu = byId("examples", HTMLSelectElement);
const signInForm = byId("sign-in", HTMLFormElement);
const tabs = VIEWS.map(({ title }, index) =>
  element("button", { type: "button", role: "tab", id: `tab-${index}` }, [title]),
);
const [nextRun, nextView, nextCheck] = [latest(), latest(), latest()];

/** The query that was last run, which every tab shows. */
let shown = { query: { source: "", lang: "ecma" }, answer: /** @type {Answer} */ ({}) };
let selected = 0;

function currentQuery() {
  return { source: source.value, lang: language.value };
}

function keepInLink() {
  history.replaceState(null, "", `#${new URLSearchParams(currentQuery())}`);
}

async function run() {
  const [signal, query, start] = [nextRun(), currentQuery(), performance.now()];
  nextCheck();
  closeCompletions();
  keepInLink();
  status.value = "Running…";
  const answer = await ask(query, signal);
  if (signal.aborted) return;
  const time = `${(performance.now() - start).toFixed(1)} ms`;
  const { value, type, error } = answer;
  const rows = Array.isArray(value) ? [`${value.length} ${value.length === 1 ? "row" : "rows"}`] : [];
  status.value = (error ? ["Failed", time] : [...rows, time, type]).join("  ·  ");
  signInForm.hidden &&= error?.code !== "unauthenticated";
  if (query.source === source.value) showProblems(answer);
  shown = { query, answer };
  await select(selected);
}

/** @param {number} index */
async function select(index) {
  selected = (index + tabs.length) % tabs.length;
  for (const [at, tab] of tabs.entries()) {
    tab.ariaSelected = String(at === selected);
    tab.tabIndex = at === selected ? 0 : -1;
  }
  view.setAttribute("aria-labelledby", `tab-${selected}`);
  const [signal, tab] = [nextView(), VIEWS[selected]];
  const answer = tab?.request ? await ask({ ...shown.query, ...tab.request }, signal) : shown.answer;
  if (signal.aborted || !tab) return;
  view.replaceChildren(
    ...(answer.error ? note(`Nothing to show: ${answer.error.message}`) : tab.show(answer, shown.query.source)),
  );
}

/** Compiles the text once the typing pauses, to mark its mistakes. Nothing is run. */
async function check() {
  const signal = nextCheck();
  await new Promise((resolve) => setTimeout(resolve, CHECK_DELAY));
  if (signal.aborted) return;
  const answer = await ask({ ...currentQuery(), command: "compile", emit: "type" }, signal);
  if (!signal.aborted) showProblems(answer);
}

/**
 * @param {string} text
 * @param {string | null} lang
 */
function open(text, lang) {
  language.value = [...language.options].some(({ value }) => value === lang) ? (lang ?? "") : "ecma";
  setSource(text);
  return run();
}

async function start() {
  const outline = await fetchJson("page/model.json");
  signInForm.hidden &&= outline.error?.code !== "unauthenticated";
  if (outline.error) return showProblems(outline);
  const queries = examples(outline);
  byId("model", HTMLDivElement).replaceChildren(...modelView(outline, insert));
  menu.replaceChildren(new Option("Examples…", ""), ...queries.map(([title, text]) => new Option(title, text)));
  const link = new URLSearchParams(location.hash.slice(1));
  await open(link.get("source") ?? queries[0]?.[1] ?? "", link.get("lang"));
}

byId("tabs", HTMLDivElement).append(...tabs);
for (const [index, tab] of tabs.entries()) {
  tab.addEventListener("click", () => select(index));
  tab.addEventListener("keydown", ({ key }) => {
    const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[key];
    if (next === undefined) return;
    void select(next);
    tabs[selected]?.focus();
  });
}
source.addEventListener("input", check);
language.addEventListener("change", check);
menu.addEventListener("change", () => menu.value && open(menu.value, "ecma"));
byId("run", HTMLButtonElement).addEventListener("click", run);
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void run();
});
addEventListener("hashchange", start);
byId("share", HTMLButtonElement).addEventListener("click", async () => {
  keepInLink();
  try {
    await navigator.clipboard.writeText(location.href);
    status.value = "The link is copied.";
  } catch {
    status.value = "The link is in the address bar.";
  }
});
signInForm.addEventListener("submit", (event) => {
  event.preventDefault();
  signIn(byId("token", HTMLInputElement).value.trim());
  void start();
});

await start();
