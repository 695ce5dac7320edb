import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { FOLDER, PROGRAM, ROOT, serve } from "./support.js";

const APPLICATION = `
import { connect, RelinqError } from "relinq";
import type { Context } from "./model.js";

const db = connect<Context>(URL_OF_SERVICE);
const names: string[] = await db.query((ctx, { least }) => ctx.companies.filter((c) => c.employees.length > least).map((c) => c.name), { least: 2 });
const founded: { when: string; boss: number | null }[] = await db.query((ctx) =>
  ctx.companies.map((c) => ({ when: new Date(c.founded), boss: c.employees[0]?.managerId })),
);
console.log(JSON.stringify([names, founded[0], typeof RelinqError]));

export async function mistakes() {
  // @ts-expect-error: there is no such member
  await db.query((ctx) => ctx.companies.map((c) => c.Name));
  // @ts-expect-error: there is no such role
  await db.query((ctx) => ctx.employees.filter((e) => e.role === "Boss"));
  // @ts-expect-error: the result is of strings
  const ids: number[] = await db.query((ctx) => ctx.companies.map((c) => c.name));
  // @ts-expect-error: the value is not passed
  await db.query((ctx, { least }) => ctx.companies.slice(least), { most: 1 });
  // @ts-expect-error: the value is a string
  await db.query((ctx, { least }) => ctx.companies.slice(least), { least: "1" });
  // @ts-expect-error: a function cannot be passed
  await db.query((_, { f }) => f(), { f: () => 1 });
  // @ts-expect-error: the member may be null
  await db.query((ctx) => ctx.employees.map((e) => e.managerId.toFixed()));
  return ids;
}`;

test("the packed client installs, and is typed by the model's declarations", async () => {
  const { url } = await serve();
  const run = (program, ...words) => execFileSync(program, words, { cwd: FOLDER, encoding: "utf8", stdio: "pipe" });
  const declarations = run(PROGRAM, "model", "--format", "ts");
  assert.equal(await (await fetch(`${url}/model.d.ts`)).text(), declarations);
  writeFileSync(join(FOLDER, "package.json"), '{"type": "module"}');
  writeFileSync(join(FOLDER, "model.d.ts"), declarations);
  writeFileSync(join(FOLDER, "main.ts"), APPLICATION.replace("URL_OF_SERVICE", JSON.stringify(url)));
  const archive = run("npm", "pack", "--silent", join(ROOT, "js")).trim();
  run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${archive}`);

  const options = ["--strict", "--module", "nodenext", "--target", "es2023", "--skipDefaultLibCheck", "main.ts"];
  const compiler = spawnSync(join(ROOT, "js/node_modules/.bin/tsc"), options, { cwd: FOLDER, encoding: "utf8" });
  assert.deepEqual([compiler.stdout, compiler.status], ["", 0]);
  assert.deepEqual(JSON.parse(run("node", "main.js")), [
    ["Birch Labs"],
    { when: "1998-04-01T00:00:00.000Z", boss: null },
    "function",
  ]);
});
