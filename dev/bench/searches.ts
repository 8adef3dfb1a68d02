// The searches that the benchmarks time. Each matches only a few of the million orders, so it reads them all.

export const SEARCHES = {
  "A string literal": { filter: 'return value.customer.id == "c-4242"' },
  "Plain text": { text: "ord-1000424" },
  "Numeric comparisons": { filter: "return value.total > 2000 && value.riskScore >= 999" },
  "A `for` loop": {
    filter: "let sum = 0; for (const item of value.items) sum += item.quantity * item.price; return sum > 3300",
  },
  "`reduce`": { filter: "value.items.reduce((sum, item) => sum + item.quantity * item.price, 0) > 3300" },
  "A regular expression": { filter: "/^customer-42[45]2@.*\\.com$/i.test(value.customer.email)" },
  "A date": { filter: 'new Date(value.createdAt) > new Date("2025-10-20T22:39:30Z")' },
  "`find`": { filter: 'find("zip") == "42424"' },
  "`JSON.stringify`": { filter: 'JSON.stringify(value).includes("customer-4242@")' },
  "`JSON.stringify`, then lower case": { filter: 'JSON.stringify(value).toLowerCase().includes("customer-4242@")' },
  "A number as text": { text: "42424" },
  "A filter in the sandbox": { filter: "new Set(value.items.map((item) => item.sku)).size < value.items.length" },
} satisfies Record<string, { filter?: string; text?: string }>;

export type SearchName = keyof typeof SEARCHES;
