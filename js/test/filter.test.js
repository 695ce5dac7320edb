// Under a filter, no answer may depend on the rows that it hides. So each query is put to two services whose
// data differ only in those rows, and must get the same answer from both, errors included.

import assert from "node:assert/strict";
import { test } from "node:test";
import { bearing, MODEL, post, SECRET, STORES, serve } from "./support.js";

const OPTIONS = [
  ["--model", MODEL, "--timeout", "60"],
  ["--filter", "Employee=e => e.CompanyId == company"],
  ["--filter", "Assignment=a => a.Employee.CompanyId == company"],
].flat();

/** Company 1 sees employees 1 and 2. Here their boss works for another. */
const WITH_OTHERS = "UPDATE employee SET manager_id = 3 WHERE id = 1;";
const WITH_DIFFERENT_OTHERS = `${WITH_OTHERS}
  DELETE FROM assignment WHERE employee_id > 2;
  DELETE FROM employee WHERE id > 4;
  UPDATE employee SET name = '7', salary = 1, rating = 9, role = 'Sales', manager_id = 2, hired = '1999-01-01 00:00:00' WHERE id > 2;`;

const ECMA = [
  "ctx.employees",
  "ctx.employees.length",
  "ctx.employees.find(e => e.id === 3)",
  "ctx.companies.map(c => [c.employees.length, c.payroll, c.employees.map(e => e.name)])",
  "ctx.employees.map(e => [e.manager?.name, e.manager?.manager?.id, e.reports.map(r => r.id)])",
  "ctx.employees.map(e => e.manager)",
  "ctx.employees.map(e => e.manager.salary)",
  "ctx.projects.map(p => p.assignments.map(a => [a.hours, a.employee?.name]))",
  "ctx.projects.flatMap(p => p.company?.employees ?? []).length",
  "ctx.assignments.reduce((sum, a) => sum + a.hours, 0)",
  "ctx.companies.filter(c => c.employees.some(e => e.salary > 80000)).map(c => c.id)",
  "ctx.companies.filter(c => c.employees.every(e => e.salary > 5)).map(c => c.id)",
  "ctx.companies.toSorted((a, b) => b.payroll - a.payroll || a.id - b.id).map(c => c.id)",
  "Math.min(...ctx.employees.map(e => e.salary))",
  "Object.keys(Object.groupBy(ctx.employees, e => e.role)).sort()",
  "Object.values(ctx.companies[1])",
  "ctx.employees.map((e, i) => i)",
  "ctx.companies.map(c => company)",
];

const CSHARP = [
  "from c in ctx.Companies join e in ctx.Employees on c.Id equals e.CompanyId select e.Name",
  "from c in ctx.Companies join e in ctx.Employees on c.Id equals e.CompanyId into all from e in all.DefaultIfEmpty() select e == null ? null : e.Name",
  "ctx.Employees.Select(e => e.Id).Concat(ctx.Assignments.Select(a => a.EmployeeId)).Distinct().Count()",
  "((dynamic)ctx).Employees",
  "ctx.Companies.AsEnumerable().Select(c => ((dynamic)c).Employees.Count)",
  "ctx.Companies.AsEnumerable().Select(c => new { c, Text = c.ToString() })",
  "ctx.Employees.Single(e => e.CompanyId == 2).Name",
  "ctx.Employees.Count(e => 100 / (e.Id - 5) > 0)",
  "ctx.Employees.Count(e => e.Id == 5 && 100 / (e.Id - 5) > 0)",
  "ctx.Employees.Count(e => 1 / (e.Salary - 1) > 0)",
  "ctx.Employees.Count(e => e.Id == 3 && int.Parse(e.Name) > 0)",
  "ctx.Employees.Count(e => checked(e.Id * 500000000) > 0)",
  "ctx.Assignments.Count(a => 100 / a.Hours > 0)",
  "ctx.Assignments.Count(a => a.EmployeeId == 5 && 100 / a.Hours > 0)",
  "ctx.Projects.Count(p => p.Assignments.Any(a => 100 / a.Hours > 0))",
  "ctx.Employees.Count(e => e.Manager != null && 1 / (e.Manager.Salary - 1) > 0)",
  "ctx.Employees.Count(e => e.Id == 4 && e.Name.Substring(2).Length > 0)",
];

for (const { name, make, skip } of STORES) {
  test(`on ${name}, another user's rows cannot be seen`, { skip }, async () => {
    const start = (changes) => serve([...make(changes), ...OPTIONS], { RELINQ_JWT_KEY: SECRET });
    const services = [await start(WITH_OTHERS), await start(WITH_DIFFERENT_OTHERS)];
    const ask = (request, claims) => Promise.all(services.map((it) => post(it, request, { headers: bearing(claims) })));
    const requests = [...ECMA.map((source) => ({ source })), ...CSHARP.map((source) => ({ source, lang: "csharp" }))];
    const leaks = [];
    for (const request of requests.flatMap((it) => [
      it,
      { ...it, let: { company: 2 }, inline: true, funcletize: true },
    ])) {
      const [first, second] = (await ask(request, { company: 1 })).map((answer) => JSON.stringify(answer));
      if (first !== second) leaks.push(`${request.source}\n  ${first}\n  ${second}`);
    }
    assert.deepEqual(leaks, []);

    // One cached query serves each user their own rows, and the two services do differ for the other.
    const names = async (claims) =>
      (await ask({ source: "ctx.employees.map(e => e.name).sort()" }, claims)).map((it) => it.value ?? it.status);
    assert.deepEqual(await names({ company: 1, "https://example.com/role": "x", ctx: 1 }), [
      ["Ada", "Bo"],
      ["Ada", "Bo"],
    ]);
    assert.deepEqual(await names({ company: 2 }), [
      ["Dee", "Eli", "Émile"],
      ["7", "7"],
    ]);
    for (const claims of [{}, { company: null }, { company: [1, 2] }])
      assert.deepEqual(await names(claims), [403, 403]);
  });
}
