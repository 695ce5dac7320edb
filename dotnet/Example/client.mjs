// @ts-check
// Asks the example server with JavaScript text:   node client.mjs URL [QUERY]

const [url, query = "ctx.Companies.Where(c => c.City == 'Oslo').Select(c => ({name: c.Name, payroll: c.Payroll}))"] =
  process.argv.slice(2);

const response = await fetch(url, { method: "POST", body: query });

/** @type {{value?: unknown, error?: {code: string, message: string, span: [number, number]}}} */
const { value, error } = await response.json();

if (error) console.log(`${error.code} at \`${query.slice(...error.span)}\`: ${error.message}`);
else console.log(JSON.stringify(value));
