import fc from "fast-check";

// These lists are short on purpose, so that a generated filter often names a field or value that a record has.
const NAMES = ["a", "a", "b", "b", "id", "é", "length", "0", "constructor", "find", "__proto__", "link"];
const STRINGS = [
  "c-42",
  "c-42",
  "C-42",
  "42",
  "ab",
  "a,b",
  "",
  " ab ",
  "x/y",
  'q"r',
  "café",
  "true",
  "[object Object]",
  "ff00",
];
const NUMBERS = [
  "0",
  "-0",
  "1",
  "42",
  "42.0",
  "4.2e1",
  "0.1",
  "-7.25",
  "1e999",
  "73314510714175488",
  "123456789012345.6",
];

const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Generates the JSON text of one of `strings`, with or without optional escapes such as `\u0061` for "a". */
const spelt = (strings) =>
  fc.tuple(fc.constantFrom(...strings), fc.nat(5)).map(([text, style]) => {
    if (style === 0 && text) return `"${escaped(text[0])}${JSON.stringify(text.slice(1)).slice(1)}`;
    return style === 1 ? JSON.stringify(text).replaceAll("/", "\\/") : JSON.stringify(text);
  });

const space = fc.constantFrom("", "", "", " ", "\r\n\t");

/** JSON text, with repeated names, escapes and odd numbers. */
export const { object: jsonObject, any: jsonText } = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 3 },
    spelt(STRINGS),
    fc.constantFrom(...NUMBERS, "null", "true", "false"),
    tie("object"),
    tie("array"),
  ),
  array: fc
    .tuple(fc.array(tie("any"), { maxLength: 3 }), space)
    .map(([items, gap]) => `[${items.join(`,${gap}`)}${gap}]`),
  object: fc
    .tuple(fc.array(fc.tuple(spelt(NAMES), tie("any")), { maxLength: 5 }), space)
    .map(([members, gap]) => `{${gap}${members.map((member) => member.join(`${gap}:${gap}`)).join(`${gap},${gap}`)}}`),
}));

export const damagedJson = fc
  .tuple(jsonObject, fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('{}[]",:\\u-+.eE0 '))), fc.nat(2))
  .map(([text, place, byte, how]) => {
    const bytes = [...Buffer.from(text)];
    bytes.splice(place % bytes.length, how === 0 ? 0 : 1, ...(how === 2 ? [] : [byte]));
    return Buffer.from(bytes);
  });

const odd = fc.constantFrom(
  null,
  ...STRINGS,
  "<a>&#99;-42</a>",
  '\ufeff{"a":"c-42"}',
  ' {"a":"c-42"}',
  ...["ff00", "ff00ff", "000000000000002a", "0000002a", "7bff00", "c42f".repeat(8)].map((hex) =>
    Buffer.from(hex, "hex"),
  ),
);
const payload = fc.oneof({ arbitrary: jsonObject, weight: 6 }, jsonText, damagedJson, odd);

export const record = fc.record({
  value: payload,
  key: fc.oneof(odd, payload),
  headers: fc.array(fc.tuple(fc.constantFrom(...NAMES), fc.oneof(odd, jsonText)), { maxLength: 2 }),
  timestamp: fc.constantFrom(0, 42, 1_700_000_000_000),
});

export const searchText = fc.constantFrom(...STRINGS.filter(Boolean), "CAFÉ", "c42f", "CONSTRUCT", "#99");

const text = fc.constantFrom(...STRINGS).map((each) => JSON.stringify(each));
const constant = fc.oneof(text, text, fc.constantFrom("0", "1", "42", "0.1", "null", "undefined", "true"));
const step = fc
  .tuple(fc.constantFrom(...NAMES), fc.nat(3))
  .map(([name, style]) =>
    style === 0 ? `?.[${JSON.stringify(name)}]` : name === "0" ? "[0]" : style === 1 ? `?.${name}` : `.${name}`,
  );

function expressionOver(roots) {
  const path = fc
    .tuple(fc.constantFrom(...roots), fc.array(step, { maxLength: 2 }))
    .map(([root, steps]) => root + steps.join(""));
  const shape = (template, ...parts) => fc.tuple(...parts).map((filled) => template(...filled));
  const dot = fc.constantFrom(".", ".", "?.");
  const operator = fc.constantFrom(..."== === != !== < <= > >= + - * / % && && || || ??".split(" "));
  return fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      shape((a, op, b) => `(${a} ${op} ${b})`, path, fc.constantFrom("==", "===", "!=", "!=="), constant),
      shape(
        (a, to, name, b) => `${a}${to}${name}(${b})`,
        path,
        dot,
        fc.constantFrom("includes", "startsWith", "endsWith", "indexOf"),
        constant,
      ),
      shape((a, to, name) => `${a}${to}${name}()`, path, dot, fc.constantFrom("toLowerCase", "toUpperCase", "trim")),
      shape((a, b, c) => `[${a}, ${b}].includes(${c})`, constant, constant, path),
      path,
      constant,
      fc.constantFrom("offset", "partitionID", "timestamp.getTime()", "(timestamp > 42)", "value[key]"),
      shape((a, op, b) => `(${a} ${op} ${b})`, tie("any"), operator, tie("any")),
      shape((a, op, b) => `(${a} ${op} ${b})`, tie("any"), fc.constantFrom("&&", "||"), tie("any")),
      shape(
        (op, a) => `(${op}(${a}))`,
        fc.constantFrom("!", "!", "-", "+", "typeof ", "Number", "String", "Array.isArray", "Math.abs"),
        tie("any"),
      ),
      shape((a, b, c) => `(${a} ? ${b} : ${c})`, tie("any"), tie("any"), tie("any")),
      ...(roots.includes("x")
        ? []
        : [
            shape(
              (a, to, name, b) => `${a}${to}${name}(x => ${b})`,
              path,
              dot,
              fc.constantFrom("some", "every"),
              expressionOver(["x"]),
            ),
          ]),
    ),
  })).any;
}

const expression = expressionOver(["value", "value", "value", "value", "key", "headers"]);

export const filter = fc.oneof(
  expression,
  expression.map((body) => `return ${body};`),
  fc.tuple(expression, expression, expression).map(([a, b, c]) => `if (${a}) { return ${b} }\nreturn ${c}`),
  fc
    .tuple(expression, expressionOver(["x", "value"]))
    .map(([a, b]) => `const x = ${a};\nif (!${b}) return false; return true`),
);

const list = fc.constantFrom("value.a", "value?.b", "value.a?.b", "Object.values(value ?? {})", "[key, value?.id, 42]");
const ofItem = expressionOver(["x", "x", "x", "sum", "value"]);
const jump = fc.constantFrom("break", "continue", "return true", "return false", "return x", "sum++", "sum = x");

/** Filters with loops, callbacks and variables, all of which Tyto must be able to plan. */
export const program = fc
  .tuple(list, ofItem, ofItem, jump, expressionOver(["sum"]), fc.nat())
  .map(([items, first, second, action, last, pick]) => {
    const bodies = [
      `for (const x of ${items}) { if (${first}) ${action}; sum += ${second} } return ${last}`,
      `for (var i = 0; i < ${items}.length; ++i) { var x = ${items}[i]; if (${first}) { ${action} } } return ${last} || x`,
      `for (const name in ${items}) { const x = ${items}[name]; if (${first}) ${action}; else sum -= 1 } return sum < 0`,
      `let i = 2; while (i--) { let x; if (i) x = value?.a; if (${first}) ${action} } return ${last}`,
      `for (const [name, x] of Object.entries(value)) if (name != "a" && ${first}) ${action}; return ${last}`,
      `sum = ${items}.reduce((sum, x) => ${first} ? sum + 1 : ${second}, 0); return ${last}`,
      `sum = ${items}.reduce(function (sum, x) { return ${first} }); return ${last}`,
      `return ${items}.filter((x, i) => i > 0 || ${first}).map((x) => ${second}).includes(true)`,
      `${items}?.forEach((x) => { if (${first}) sum++ }); return \`\${sum}\` == "1"`,
      `return ${items}.flatMap((x) => ${first}).filter(Boolean).length > ${items}.findIndex((x) => ${second})`,
      `return ${items}.find(({ a: x }) => ${first}) || Math.max(...${items}.map(Number)) > 1`,
      `const { a: x, b } = value; { const b = ${first}; sum = b } return ${last} && b !== sum`,
    ];
    return `let sum = 0; ${bodies[pick % bodies.length]}`;
  });
