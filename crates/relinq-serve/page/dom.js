// Making elements. Data only ever becomes a text node: nothing here parses HTML.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, children = []) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  for (const child of children) made.append(child);
  return made;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

const TOKEN =
  /(?<comment>\/\/.*|^-- .*)|(?<string>'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`)|(?<keyword>=>|(?<![.\w])(?:const|let|if|else|return|new|function|typeof|true|false|null|undefined|from|where|select|in|[A-Z]{2,})\b)|(?<number>\b\d+(?:\.\d+)?)|(?<call>[A-Za-z_]\w*(?=\())/gm;

/**
 * `text` as spans, coloured by token and also given the class of each mark that covers them.
 * @param {string} text
 * @param {{start: number, end: number, style: string}[]} marks
 */
export function highlighted(text, marks = []) {
  const tokens = [...text.matchAll(TOKEN)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    style: Object.entries(match.groups ?? {}).find(([, found]) => found)?.[0] ?? "",
  }));
  const borders = new Set([0, text.length, ...[...tokens, ...marks].flatMap((it) => [it.start, it.end])]);
  const sorted = [...borders].sort((a, b) => a - b);
  let next = 0;
  return sorted.slice(1).map((end, index) => {
    const start = sorted[index] ?? 0;
    while ((tokens[next]?.end ?? Infinity) <= start) next++;
    const covering = [...tokens.slice(next, next + 1), ...marks].filter((it) => it.start <= start && end <= it.end);
    return element("span", { class: covering.map((it) => it.style).join(" ") }, [text.slice(start, end)]);
  });
}
