import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { transformSync } from "esbuild";
import { connect, RelinqError } from "../dist/index.js";
import { MODEL, STORES, serve } from "./support.js";

// The service reads a time without a zone as UTC, and so must the local run.
process.env.TZ = "UTC";

const QUERIES = [
  [
    (ctx, { least }) =>
      ctx.employees
        .filter((e) => e.salary > least)
        .map((e) => e.name)
        .sort(),
    { least: 70000.5 },
  ],
  [
    (ctx, { roles, q }) => ctx.employees.filter((e) => roles.includes(e.role) && (!q || e.name.includes(q))).length,
    { roles: ["Sales", "Manager"], q: null },
  ],
  [
    (ctx, { since, ids }) => ctx.employees.filter((e) => new Date(e.hired) > since || ids.has(e.id)).length,
    { since: new Date("2020-01-01"), ids: new Set([1]) },
  ],
  [
    (ctx, { page, size = 2 }) => {
      const pay = (company) =>
        ctx.employees.filter((e) => e.companyId === company.id).reduce((sum, e) => sum + e.salary, 0);
      const rows = ctx.companies.map((c) => ({
        name: c.name,
        city: c.city ?? "nowhere",
        isRich: pay(c) > 1e5 === true,
      }));
      return rows.toSorted((a, b) => (a.name < b.name ? 1 : -1)).slice(page * size, page * size + size);
    },
    { page: 0, size: undefined },
  ],
];

function transformed(query, options) {
  return new Function(`let query; ${transformSync(`query = ${query}`, options).code}; return query`)();
}

for (const { name, make, skip } of STORES) {
  test(`a function gives on ${name} what it gives on local arrays, minified or not`, { skip }, async () => {
    const db = connect((await serve([...make(""), "--model", MODEL])).url);
    const local = {
      companies: await db.query((ctx) => ctx.companies),
      employees: await db.query((ctx) => ctx.employees),
    };
    for (const [query, values] of QUERIES) {
      for (const options of [{}, { minify: true }, { minify: true, target: "es2019" }, { keepNames: true }]) {
        assert.deepEqual(await db.query(transformed(query, options), values), query(local, values), String(query));
      }
    }
  });
}

describe("the client", () => {
  let service;
  before(async () => {
    service = await serve([], { RELINQ_TOKEN: "open-sesame" });
  });
  const headers = { Authorization: "Bearer open-sesame" };

  test("says to pass a captured variable", async () => {
    const least = 1;
    const error = await connect(service.url, { headers })
      .query((ctx) => ctx.companies.filter((c) => c.name !== "é" && c.id > least), { least })
      .catch((error) => error);
    assert.ok(error instanceof RelinqError);
    assert.deepEqual(
      [error.status, error.kind, error.code, error.source.slice(...error.span)],
      [400, "type", "unknown-name", "least"],
    );
    assert.match(error.help, /pass what it captures: `query\(\(ctx, \{least\}\)/);
  });

  test("takes headers, a fetch and a handler of warnings", async () => {
    const [urls, warnings] = [[], []];
    const db = connect(`${service.url}/`, {
      headers: async () => ({ authorization: "Bearer stale" }),
      fetch: (url, init) => urls.push(url) && fetch(url, init),
      onWarning: ({ code }) => warnings.push(code),
    });
    const query = (ctx) => ctx.employees.filter((e) => e.role === "manager").length;
    await assert.rejects(db.query(query), { status: 401, code: "unauthenticated" });
    assert.equal(await db.query(query, undefined, { headers }), 0);
    assert.deepEqual([urls[0], warnings], [`${service.url}/query`, ["never-equal"]]);
  });

  test("can be aborted", async () => {
    const options = { signal: AbortSignal.abort() };
    await assert.rejects(
      connect(service.url).query(() => 1, undefined, options),
      { name: "AbortError" },
    );
  });

  test("refuses what it cannot send unchanged", async () => {
    const db = connect(service.url, { headers });
    for (const value of [Number.NaN, 1n, () => 1, new Map(), [new Date()], { a: undefined }, new Date("no")]) {
      await assert.rejects(
        db.query((_, { value }) => value, { value }),
        TypeError,
      );
    }
    await assert.rejects(db.query(Math.max), TypeError);
  });

  test("reports an answer that is not the service's", async () => {
    const db = connect(service.url, {
      fetch: async () => new Response("<html>", { status: 503, headers: { "retry-after": "7" } }),
    });
    await assert.rejects(
      db.query(() => 1),
      { code: "unexpected-answer", status: 503, retryAfter: 7 },
    );
  });
});
